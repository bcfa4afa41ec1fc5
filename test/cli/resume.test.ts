import fc from "fast-check";
import { appendFileSync, copyFileSync, cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readCheckpoint } from "../../host/index.ts";
import { builtCommand, morphiga, morphigaJson } from "../support/command.ts";
import { denoEnvironment, denoPath } from "../support/deno.ts";
import { start } from "../support/process.ts";
import { contents, expectRefusal, expectWholeFiles, history, TURING, until, workspace } from "./support.ts";

const WITH_PICTURES = ["run", "problem.jsonc", "--backend", "cpu", "--out", "out"];
const RUN = [...WITH_PICTURES, "--no-png"];
const RESUME = [...RUN, "--resume"];
const ENDLESS = ["--set", "time.end=1e6", "--set", "output.every=1e5"];
const CHECKPOINT = "checkpoint.morphiga";

const reference = workspace(TURING, afterAll);
let unbroken: { species: object; steps: number };
beforeAll(async () => void (unbroken = await morphigaJson(RUN, { cwd: reference })));

const launch = (cwd: string, args: string[]) => start(process.execPath, [builtCommand(), ...args], { cwd });
const savedTime = (out: string) => readCheckpoint(readFileSync(join(out, CHECKPOINT))).time;

async function expectToFinishAsIfUnbroken(cwd: string, args = RESUME): Promise<void> {
  const { species, steps } = await morphigaJson(args, { cwd });
  expect({ species, steps }).toEqual({ species: unbroken.species, steps: unbroken.steps });
  // A checkpoint also holds settings that were derived from the first end.
  const [found, wanted] = [cwd, reference].map((folder) => ({ ...contents(join(folder, "out")), [CHECKPOINT]: "" }));
  expect(found).toEqual(wanted);
}

test("kills at random moments lose nothing", async () => {
  const cwd = workspace(TURING);
  const out = join(cwd, "out");
  let kills = 0;
  for (const [frames, delay] of fc.sample(fc.noBias(fc.nat(30)), { seed: 8, numRuns: 6 }).entries()) {
    const { child, outcome } = launch(cwd, [...RESUME, "--checkpoint-every", "0.005"]);
    const target = frames === 0 ? 0 : Math.max(frames, history(out).length + 1);
    await until(() => history(out).length >= target, outcome);
    await setTimeout(delay);
    child.kill("SIGKILL");
    if ((await outcome).signal) kills++;
    if (frames > 0) expectWholeFiles(out);
  }
  expect(kills).toBeGreaterThan(1);
  await expectToFinishAsIfUnbroken(cwd);
});

test("resuming to a later end drops what was written after the checkpoint", async () => {
  const cwd = workspace(TURING);
  const out = join(cwd, "out");
  await morphigaJson([...RUN, "--set", "time.end=0.25"], { cwd });
  const halfWay = readFileSync(join(out, CHECKPOINT));
  await morphigaJson([...WITH_PICTURES, "--resume", "--set", "time.end=0.27"], { cwd });
  writeFileSync(join(out, CHECKPOINT), halfWay);
  appendFileSync(join(out, "history.csv"), "0.");
  await expectToFinishAsIfUnbroken(cwd);
});

test.each([
  ["SIGINT", 130, "Node"],
  ["SIGTERM", 143, "Deno"],
] as const)("%s between two frames saves the run and ends with %i, under %s", async (signal, code, runtime) => {
  const cwd = workspace(TURING);
  const out = join(cwd, "out");
  const args = [...RUN, ...ENDLESS];
  const { child, outcome } =
    runtime === "Node"
      ? launch(cwd, args)
      : start(denoPath(), ["run", "-A", builtCommand(), ...args], { cwd, env: denoEnvironment() });
  let progress = "";
  child.stderr!.on("data", (chunk) => (progress += chunk));
  await until(() => / left {2}t = /.test(progress), outcome);
  child.kill(signal);
  expectRefusal(await outcome, code, /Stopped at t = .*--resume/);
  expect(savedTime(out)).toBeGreaterThan(0);
  expectWholeFiles(out);
});

test.runIf(process.platform === "linux")("a full disk ends with code 1 and keeps the last checkpoint", async () => {
  const cwd = workspace(TURING);
  const out = join(cwd, "out");
  const { outcome } = launch(cwd, [...RUN, ...ENDLESS, "--checkpoint-every", "0.01"]);
  await until(() => history(out).length > 0 && savedTime(out) > 0, outcome);
  // Every write to /dev/full fails as on a full disk. The link cannot be made while a checkpoint is being written.
  await expect.poll(() => symlinkSync("/dev/full", join(out, `${CHECKPOINT}.partial`))).toBeUndefined();
  expectRefusal(await outcome, 1, /cannot write .*checkpoint.*disk is full/);
  expect(savedTime(out)).toBeGreaterThan(0);
  expectWholeFiles(out);
});

test.runIf(process.platform !== "win32")("a write that fails half-way leaves whole files, and resumes", async () => {
  const cwd = workspace(TURING);
  // Room for the checkpoint, in blocks of 512 bytes, but not for a picture.
  const blocks = Math.ceil(readFileSync(join(reference, "out", CHECKPOINT)).length / 512);
  const limited = ["-c", `ulimit -f ${blocks} && exec "$@"`, "sh", process.execPath, builtCommand(), ...WITH_PICTURES];
  expectRefusal(await start("sh", limited, { cwd }).outcome, 1, /cannot write .*frame/);
  expectWholeFiles(join(cwd, "out"));
  await expectToFinishAsIfUnbroken(cwd);
});

test("a checkpoint file of any name runs by itself, on either backend", async () => {
  const cwd = workspace(TURING);
  await morphigaJson([...RUN, "--set", "time.end=0.4375"], { cwd });
  copyFileSync(join(cwd, "out", CHECKPOINT), join(cwd, "saved by the page (1)"));
  const saved = "saved by the page (1)";
  const later = ["--set", "time.end=0.5", "--backend", "cpu"];
  for (const args of [[saved], ["--resume", saved], ["problem.jsonc", "--resume", saved]]) {
    expect((await morphigaJson(["run", ...args, ...later], { cwd })).species).toEqual(unbroken.species);
  }
  expectRefusal(await morphiga(["run", saved, ...later, "--out", "out"], { cwd }), 2, /earlier run/);
  const onGpu = await morphigaJson(["run", saved, "--set", "time.end=0.44", "--backend", "gpu"], { cwd });
  const onCpu = await morphigaJson(["run", "--resume", "--out", "out", ...later, "--set", "time.end=0.44"], { cwd });
  expect(onGpu.backend).toBe("gpu");
  expect(onGpu.species.u.probes[0]).toBeCloseTo(onCpu.species.u.probes[0], 4);
});

test("a different problem, an earlier end or a damaged file is refused, and nothing changes", async () => {
  const cwd = workspace(TURING);
  const out = join(cwd, "out");
  cpSync(join(reference, "out"), out, { recursive: true });
  const refuses = async (args: string[], message: RegExp) => {
    const before = contents(out);
    expectRefusal(await morphiga([...RESUME, ...args], { cwd }), 2, message);
    expect(contents(out)).toEqual(before);
  };
  await refuses(["--set", "species.v.diffusion=2"], /differ/);
  await refuses(["--set", "time.end=0.1"], /past the end/);
  await refuses(["--set", "output.probes=[[0.4]]"], /probes/);
  const bytes = readFileSync(join(out, CHECKPOINT));
  bytes[bytes.length - 100] ^= 1;
  writeFileSync(join(out, CHECKPOINT), bytes);
  await refuses([], /checkpoint\.morphiga: .*damaged/);
  rmSync(join(out, CHECKPOINT));
  await refuses([], /no checkpoint/);
});
