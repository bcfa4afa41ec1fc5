import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contents, expectRefusal, until, workspace } from "../cli/support.ts";
import { builtCommand, morphiga, morphigaJson } from "../support/command.ts";
import { ROOT } from "../support/paths.ts";
import { outputOf, start } from "../support/process.ts";
import { heat, heatAtEnd } from "./problems.ts";

const HEAT = heat({ degree: 3, elements: 16 }, { end: 0.2, step: 0.002 });
const page = readFileSync(join(ROOT, "docs/studies.md"), "utf8");
const snippets = (language: string) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``, "g"))].map((match) => match[1]);

test("the manual's snippets run, and give what it says", async () => {
  const cwd = workspace({});
  writeFileSync(join(cwd, "model.jsonc"), snippets("jsonc")[0]);
  const printed: string[] = [];
  for (const line of snippets("sh").join("").trim().split("\n"))
    printed.push(await outputOf(process.execPath, [builtCommand(), ...line.trim().split(/\s+/).slice(1)], { cwd }));
  expect(printed[0]).toMatch(/Turing[^]*wavelength 7\.1[^]*16 x 16 elements.*too coarse/);
  expect(printed[2]).toMatch(/Estimated errors[^]*error is 0\.\d+% of[^]*error in time dominates/);
  const files = [
    "linear/dispersion-1.png",
    "scan/sheet-u-1.png",
    "final/png/frame-u-00001.png",
    "space/convergence-v.png",
    "parts/sweep.csv",
  ];
  expect(files.filter((file) => !existsSync(join(cwd, file)))).toEqual([]);

  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/morphiga"), "junction");
  writeFileSync(join(cwd, "snippet.mjs"), snippets("js")[0]);
  expect(await outputOf(process.execPath, ["snippet.mjs"], { cwd })).toMatch(/true/);
});

test("each study prints one object with --json, and writes nothing without --out", async () => {
  const cwd = workspace(HEAT);
  writeFileSync(join(cwd, "list.csv"), "\ufeffd, k\r\n0.2, 0\r\n\r\n");
  const json = (command: string, ...args: string[]) =>
    morphigaJson([command, "problem.jsonc", "--backend", "cpu", ...args], { cwd });
  const run = await json("run", "--verify");
  expect(run.verification.species.u.l2.total / run.species.u.error.l2).toBeCloseTo(1, 0);
  expect((await json("converge", "--in", "time", "--against", "finest")).species.u.fitted.l2).toBeCloseTo(2, 0.8);
  expect((await json("analyse", "--set", "parameters.k=3")).states[0].eigenvalues[0].re).toBeCloseTo(-3);
  expect((await json("sweep", "--list", "list.csv")).members[0].species.u.max).toBeCloseTo(heatAtEnd(0.2, 0.2, 0), 3);
  const { members } = await json("sweep", "--vary", "d=0.001:0.1:3:log", "--vary", "k=-0.1:0.2:4");
  expect(members.slice(4, 8).map(({ parameters }: { parameters: object }) => Object.values(parameters))).toEqual(
    [-0.1, 0, 0.1, 0.2].map((k) => [0.01, k]),
  );
  expect(readdirSync(cwd).sort()).toEqual(["list.csv", "problem.jsonc"]);
});

test("earlier results are replaced only with --overwrite", async () => {
  const cwd = workspace(HEAT);
  for (const [command, ...args] of [["converge"], ["analyse"], ["sweep", "--vary", "k=1,2"]]) {
    const run = (...more: string[]) => morphiga([command, "problem.jsonc", ...args, "--out", "out", ...more], { cwd });
    expect((await run()).status).toBe(0);
    const before = contents(cwd);
    expectRefusal(await run("--set", "parameters.d=0.3"), 2, /--overwrite/);
    expect(contents(cwd)).toEqual(before);
    expect((await run("--set", "parameters.d=0.3", "--overwrite")).status).toBe(0);
    expect(contents(cwd)).not.toEqual(before);
  }
});

test("a killed sweep resumes to the same table", async () => {
  const cwd = workspace(HEAT);
  const args = (out: string) => [
    "sweep",
    "problem.jsonc",
    "--vary",
    "k=0:1:40",
    "--batch",
    "2",
    "--no-png",
    "--out",
    out,
  ];
  const record = join(cwd, "killed/sweep-1-of-1.jsonl");
  const { child, outcome } = start(process.execPath, [builtCommand(), ...args("killed")], { cwd });
  await until(() => existsSync(record) && readFileSync(record, "utf8").includes("\n"), outcome);
  child.kill("SIGKILL");
  await outcome;
  const [resumed] = await Promise.all(["killed", "whole"].map((out) => morphiga(args(out), { cwd })));
  expect(resumed.stderr).not.toMatch(/number 1 of/);
  expect(readFileSync(join(cwd, "killed/sweep.csv"), "utf8")).toBe(readFileSync(join(cwd, "whole/sweep.csv"), "utf8"));
});

test.skipIf(process.platform === "win32")(
  "the Slurm script runs a task's shard, and merge names the others",
  async () => {
    const cwd = workspace(HEAT);
    const env = { ...process.env, MORPHIGA: "node cli.js", SLURM_ARRAY_TASK_ID: "2", SLURM_ARRAY_TASK_COUNT: "3" };
    symlinkSync(builtCommand(), join(cwd, "cli.js"));
    await outputOf(
      "bash",
      [join(ROOT, "examples/slurm/sweep.sbatch"), "problem.jsonc", "--vary", "k=1:5:5", "--out", "out"],
      { cwd, env },
    );
    expectRefusal(await morphiga(["merge", "out", "--out", "out"], { cwd }), 2, /shards 1,3 of 3 are missing/);
    expect(await morphigaJson(["merge", "out", "--partial"], { cwd })).toMatchObject({
      missing: [1, 3],
      members: [{ number: 2 }, { number: 5 }],
    });
  },
);

test.each([
  [["--vary", "k=1,,2"], /--vary: "" is not a number/],
  [["--vary", "k=0:1:0.1"], /the count is a whole number/],
  [["--list", "problem.jsonc"], /problem.jsonc: write the parameters' names/],
  [["--vary", "k=1", "--shard", "3/2"], /no shard 3\/2/],
])("sweep %j is refused, and writes nothing", async (args, message) => {
  const cwd = workspace(HEAT);
  expectRefusal(await morphiga(["sweep", "problem.jsonc", "--out", "out", ...args], { cwd }), 2, message);
  expect(readdirSync(cwd)).toEqual(["problem.jsonc"]);
});
