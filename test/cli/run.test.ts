import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtCommand, morphiga, morphigaJson } from "../support/command.ts";
import { runDeno } from "../support/deno.ts";
import { contents, expectRefusal, expectWholeFiles, HEAT, heatAtCorner, history } from "./support.ts";
import { seriesTimes, workspace } from "./support.ts";

const RUN = ["run", "problem.jsonc", "--backend", "cpu"];

test("--json prints one object, and nothing is written without --out", async () => {
  const cwd = workspace(HEAT);
  const summary = await morphigaJson(RUN, { cwd });
  expect(summary).toMatchObject({ backend: "cpu", dofs: 11 ** 2, time: 0.2, steps: 100, steady: false, warnings: [] });
  expect(summary.measure).toBeCloseTo(1, 12);
  expect(summary.seconds).toBeGreaterThan(0);
  expect(summary.iterations).toBeLessThan(5);
  const { min, max, integral, probes, error } = summary.species.u;
  for (const value of [max, 2 - min, probes[0]]) expect(value).toBeCloseTo(heatAtCorner(0.2), 3);
  expect(integral).toBeCloseTo(1, 6);
  expect(error.linf).toBeLessThan(2e-4);
  expect(readdirSync(cwd)).toEqual(["problem.jsonc"]);
});

test("the summary is readable, --set applies, and auto says what it took", async () => {
  const args = ["run", "problem.jsonc", "--set", "parameters.d=0.2", "--set", "time.end=0.1"];
  const { status, stdout, stderr } = await morphiga(args, { cwd: workspace(HEAT) });
  expect(status).toBe(0);
  expect(stderr).toMatch(/on the [cg]pu backend/);
  expect(stderr).not.toContain("\r");
  expect(stdout).toContain("t = 0.1 in 50 steps");
  expect(Number(/at \(0, 0\) +(\S+)/.exec(stdout)![1])).toBeCloseTo(heatAtCorner(0.1, 0.2), 3);
});

test("--backend gpu solves under Deno and under Node", async () => {
  const cwd = workspace(HEAT);
  const args = ["run", "problem.jsonc", "--backend", "gpu"];
  const underDeno = JSON.parse(await runDeno(builtCommand(), [...args, "--json", "--out", "out"], { cwd }));
  for (const summary of [underDeno, await morphigaJson(args, { cwd })]) {
    expect(summary.backend).toBe("gpu");
    expect(summary.species.u.error.linf).toBeLessThan(2e-4);
  }
  expectWholeFiles(join(cwd, "out"));
  expect(seriesTimes(join(cwd, "out"))).toEqual([0, 0.1, 0.2]);
});

test.runIf(process.platform === "linux")("--backend gpu fails where there is no adapter", async () => {
  const cwd = workspace(HEAT);
  const env = { ...process.env, VK_ICD_FILENAMES: join(cwd, "no driver.json") };
  expectRefusal(await morphiga(["run", "problem.jsonc", "--backend", "gpu"], { cwd, env }), 1, /WebGPU/);
});

test("--out writes every frame, and leaves the numbers as they are", async () => {
  const cwd = workspace({ ...HEAT, time: { end: 0.2, step: 0.003 } });
  const out = join(cwd, "résultats 1/a");
  const summary = await morphigaJson([...RUN, "--out", out, "--checkpoint-every", "0.001"], { cwd });
  expect({ ...summary, seconds: 0 }).toEqual({ ...(await morphigaJson(RUN, { cwd })), seconds: 0 });
  expect(Object.keys(contents(out))).toEqual([
    "checkpoint.morphiga",
    "history.csv",
    ...[0, 1, 2].map((i) => join("png", `frame-u-0000${i}.png`)),
    "solution.pvd",
    ...[0, 1, 2].map((i) => join("vtk", `frame-0000${i}.vtu`)),
  ]);
  expectWholeFiles(out);
  expect(seriesTimes(out)).toEqual([0, 0.1, 0.2]);
  expect(history(out).map(([time]) => time)).toEqual([0, 0.1, 0.2]);
  for (const [time, , corner] of history(out)) expect(corner).toBeCloseTo(heatAtCorner(time), 3);
});

test("earlier results are replaced only on request, and other files never", async () => {
  const cwd = workspace(HEAT);
  const out = join(cwd, "out");
  mkdirSync(join(out, "png"), { recursive: true });
  const mine = ["notes.txt", join("png", "holiday-00001.png")];
  for (const path of mine) writeFileSync(join(out, path), "mine");
  await morphigaJson([...RUN, "--out", "out"], { cwd });
  const before = contents(out);
  expectRefusal(await morphiga([...RUN, "--out", "out"], { cwd }), 2, /--resume.*--overwrite/);
  const again = [...RUN, "--out", "out", "--overwrite"];
  expectRefusal(await morphiga([...again, "--set", "species.u.reaction=w"], { cwd }), 2, /--set: species\.u\.reaction/);
  expect(contents(out)).toEqual(before);

  await morphigaJson([...again, "--no-png", "--no-vtk"], { cwd });
  expect(Object.keys(contents(out))).toEqual(["checkpoint.morphiga", "history.csv", ...mine]);
  for (const path of mine) expect(readFileSync(join(out, path), "utf8")).toBe("mine");
});

test("a run stops at a steady state, with a last frame there", async () => {
  const cwd = workspace({ ...HEAT, time: { end: 1000, step: 0.05, steady: 1e-4 }, output: { every: 100 } });
  const args = [...RUN, "--out", "out", "--no-png"];
  const { steady, time } = await morphigaJson(args, { cwd });
  expect(steady).toBe(true);
  // The rate of change, 0.2 pi^2 exp(-0.2 pi^2 t) at the corners, falls to 1e-4 at t = 5.
  expect(time).toBeGreaterThan(4);
  expect(time).toBeLessThan(100);
  expect(seriesTimes(join(cwd, "out"))).toEqual([0, time]);
});

test("a mesh that is too coarse gets a warning", async () => {
  const args = [...RUN, "--json", "--set", "species.u.initial=exp(-400*((x - 0.5)^2 + (y - 0.5)^2))"];
  const { stdout, stderr } = await morphiga(args, { cwd: workspace(HEAT) });
  const [{ kind, message }] = JSON.parse(stdout).warnings;
  expect(kind).toBe("resolution");
  expect(stderr.split(`warning: ${message}`)).toHaveLength(2);
});

test("a blow-up ends with code 1, and the frames before it stay", async () => {
  // u = 1 / (1 - t)
  const species = { heat: { diffusion: 1, reaction: "heat^2", initial: 1 } };
  const cwd = workspace({ ...HEAT, species, time: { end: 2, step: 0.01 }, output: { every: 0.4 } });
  expectRefusal(await morphiga([...RUN, "--json", "--out", "out"], { cwd }), 1, /error: .*heat/);
  expectWholeFiles(join(cwd, "out"));
  expect(seriesTimes(join(cwd, "out"))).toEqual([0, 0.4, 0.8]);
});

test.each([
  [["run"], /name a problem/],
  [["walk"], /unknown command/],
  [[], /Usage/],
  [["run", "absent.jsonc"], /no file or example named "absent.jsonc"/],
  [["run", "."], /folder/],
  [[...RUN, "--bakend", "cpu"], /unknown option.*--backend/s],
  [[...RUN, "--backend", "tpu"], /auto, gpu, cpu/],
  [[...RUN, "--set", "time.stp=1"], /--set.*stp.*step/],
  [[...RUN, "--set", "output.probes=[[2, 2]]"], /outside/],
  [[...RUN, "--set", 'geometry={"file": "gone.xml"}'], /gone\.xml.*no such file/],
  [[...RUN, "--out", "--json"], /Name a folder/],
  [[...RUN, "--out", "problem.jsonc"], /cannot make the folder/],
  [[...RUN, "--resume"], /needs --out/],
  [[...RUN, "--checkpoint-every", "soon"], /above 0/],
])("%j is bad input", async (args, message) => {
  expectRefusal(await morphiga(args, { cwd: workspace(HEAT) }), 2, message);
});

test("a fault that only shows against the geometry is still placed in the file", async () => {
  const text = `{
    // The walls are called left, right, bottom and top.
    "geometry": { "shape": "rectangle" }, "time": { "end": 1 },
    "species": { "u": { "diffusion": 1, "initial": 0, "boundary": {
"lft": { "flux": 1 } } } },
  }`;
  expectRefusal(await morphiga(RUN, { cwd: workspace(text) }), 2, /problem\.jsonc:5:1: .*left/);
});
