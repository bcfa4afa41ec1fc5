import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createSimulation, InputError, type Problem } from "../../host/index.ts";
import { drawSweep, mergeSweep, sweep, sweepCsv, type SweepOptions, type SweepPlan } from "../../host/studies.ts";
import { CPU, heat, heatAtEnd, quadratic } from "./problems.ts";

const HEAT = heat({ degree: 3, elements: 16 }, { end: 0.2, step: 0.002 });
const GRID = { grid: { d: [0.05, 0.1], k: [0, 1, 2] } };
const encode = (text: string) => new TextEncoder().encode(text);

async function recorded(problem: Problem, plan: SweepPlan, options: SweepOptions = {}) {
  const pieces: string[] = [];
  const result = await sweep(problem, plan, {
    ...CPU,
    pictures: false,
    onRecord: (text) => void pieces.push(text),
    ...options,
  });
  return { ...result, pieces, text: pieces.join("") };
}

async function singleRun(problem: Problem, parameters: Record<string, number>) {
  const simulation = await createSimulation({ ...problem, parameters: { ...problem.parameters, ...parameters } }, CPU);
  for (const time of simulation.outputTimes) await simulation.advanceTo(time);
  return (await simulation.snapshot()).summary();
}

test("members match the exact solution, and equal single runs", async () => {
  const problem = { ...HEAT, output: { every: 0.033, probes: [[0]] } };
  const { members } = await recorded(problem, GRID);
  expect(members.map(({ parameters }) => Object.values(parameters).join())).toEqual([
    "0.05,0",
    "0.05,1",
    "0.05,2",
    "0.1,0",
    "0.1,1",
    "0.1,2",
  ]);
  for (const { parameters, species } of members) {
    expect(species!.u.probes[0]).toBeCloseTo(heatAtEnd(0.2, parameters.d, parameters.k), 3);
    expect(species!.u.probes[0]).toBeCloseTo((await singleRun(problem, parameters)).u.probes[0], 12);
  }
});

test.each([{ step: 0.01 }, { tolerance: 1e-6 }])("with %j, bad members spoil no other", async (steps) => {
  const problem = quadratic({ end: 1, ...steps });
  const list: Record<string, number>[] = [{ r: -1 }, { r: 3 }, { d: -1 }, { level: -1 }, { r: 0.5 }];
  const result = await recorded(problem, { list });
  const { members } = result;
  expect(members.map(({ error }) => error)).toEqual([
    undefined,
    expect.stringMatching(/blows? up/),
    expect.stringMatching(/negative/),
    expect.stringMatching(/initial.*NaN/),
    undefined,
  ]);
  expect(members[1].time).toBeCloseTo(1 / 3, 1);
  for (const i of [0, 4])
    expect(members[i].species!.u.integral).toBeCloseTo(
      (await singleRun(problem, list[i])).u.integral,
      "step" in steps ? 12 : 3,
    );
  const lines = sweepCsv(result).split("\n");
  expect(lines[0]).toBe(
    "member number,r,d,level,run status,time reached,u min,u max,u integral,u at (0.3),run message",
  );
  expect(lines[3]).toMatch(/^3,-1,-1,1,failed,0,,,,,.*negative/);
});

test("members whose boundary conditions lie elsewhere are solved apart", async () => {
  const boundary = { all: { dirichlet: "g", where: "abs(x - side) < 0.5" } };
  const problem = { ...HEAT, parameters: { side: 0, g: 1 }, species: { u: { diffusion: 0.1, initial: 0, boundary } } };
  const { members, pieces } = await recorded(problem, { grid: { g: [1, 2], side: [0, 1] } });
  expect(pieces).toHaveLength(3);
  expect(members.map(({ species }) => Math.abs(Math.round(100 * species!.u.probes[0])))).toEqual([100, 0, 200, 0]);
});

test("a seed that the mesh does not resolve is flagged, even if it has died out", async () => {
  const species = { u: { diffusion: 1, initial: "exp(-((x - 0.4)/width)^2)" } };
  const { members } = await recorded({ ...HEAT, parameters: { width: 1 }, species }, { grid: { width: [0.01, 0.5] } });
  expect(members.map(({ warning }) => warning)).toEqual([expect.stringMatching(/initial/), undefined]);
});

test("a sweep resumes from a record that was cut anywhere", async () => {
  const problem = heat({ elements: 4 }, { end: 0.02, tolerance: 1e-3 });
  const whole = await recorded(problem, GRID, { batch: 2 });
  const ends = whole.pieces.map((_, i) => whole.pieces.slice(0, i + 1).join("").length);
  for (const cut of [0, ...ends.flatMap((end) => [end, end + 1, end + 100]), ends[2] - 1]) {
    const kept = whole.text.slice(0, cut);
    const resumed = await recorded(problem, GRID, { batch: 2, record: encode(kept) });
    expect(resumed.pieces).toHaveLength(ends.filter((end) => end > cut).length);
    expect(resumed.members).toEqual(whole.members);
    expect(mergeSweep([{ name: "record", bytes: encode(kept + resumed.text) }]).members).toEqual(whole.members);
  }
});

test("a record of another sweep is refused", async () => {
  const { text } = await recorded(HEAT, GRID);
  const record = encode(text);
  await expect(recorded({ ...HEAT, time: { end: 0.3, step: 0.002 } }, GRID, { record })).rejects.toThrow(
    /differs in "time"/,
  );
  await expect(recorded(HEAT, { grid: { d: [0.05] } }, { record })).rejects.toThrow(/other values/);
  await expect(recorded(HEAT, GRID, { record, shard: { index: 1, count: 2 } })).rejects.toThrow(/number of shards/);
  await expect(recorded(HEAT, GRID, { record: encode(text.replace('"version":1', '"version":2')) })).rejects.toThrow(
    /version 2/,
  );
  await expect(recorded(HEAT, GRID, { record: encode("a,b\n1,2") })).rejects.toThrow(/not the record/);
  expect((await recorded({ ...HEAT, name: "renamed" }, GRID, { record })).pieces).toEqual([]);
});

test("shards merge into the whole, and those missing are named", async () => {
  const shards = await Promise.all(
    [1, 2, 3, 4].map((index) => recorded(HEAT, GRID, { shard: { index, count: 4 }, batch: 1 })),
  );
  const files = shards.map(({ text }, i) => ({ name: `shard ${i + 1}`, bytes: encode(text) }));
  expect(sweepCsv(mergeSweep([...files].reverse()))).toBe(sweepCsv(await recorded(HEAT, GRID)));
  const some = [{ name: "cut", bytes: encode(shards[0].pieces.slice(0, 2).join("")) }, files[1]];
  expect(() => mergeSweep(some)).toThrow(/shards 1,3-4 of 4 are missing or unfinished, so only 3 of 6/);
  expect(mergeSweep(some, { partial: true }).missing).toEqual([1, 3, 4]);
  const foreign = { name: "foreign", bytes: encode((await recorded(HEAT, { grid: { k: [5] } })).text) };
  expect(() => mergeSweep([...files, foreign])).toThrow(/foreign: this is of another sweep/);
});

test("a record of version 1 is read, drawn and resumed", async () => {
  const bytes = readFileSync(new URL("fixtures/sweep-version-1.jsonl", import.meta.url));
  const stored = mergeSweep([{ name: "fixture", bytes }], { partial: true });
  expect(stored.members.map(({ number, error }) => [number, Boolean(error)])).toEqual([
    [1, true],
    [2, false],
  ]);
  expect(stored.members[1].species!.u.max).toBeCloseTo(heatAtEnd(0.2), 3);
  const { value: sheet } = await drawSweep(stored, "u").next();
  expect(sheet.width).toBeGreaterThan(480);
  const resumed = await recorded(HEAT, { grid: { d: [-1, 0.1, 0.2] } }, { record: bytes });
  expect(resumed.pieces).toHaveLength(1);
  expect(resumed.members[2].species!.u.max).toBeCloseTo(heatAtEnd(0.2, 0.2), 3);
});

test.each([
  [{ grid: { kk: [1] } }, {}, /cannot sweep over "kk"/],
  [{ list: [JSON.parse('{"__proto__": 1}')] }, {}, /cannot sweep over/],
  [{ grid: { k: [NaN] } }, {}, /finite/],
  [{ grid: { k: [] } }, {}, /not 0/],
  [{ grid: { k: Array(1e4).fill(1), d: Array(1e4).fill(1) } }, {}, /not 100000000/],
  [{ k: [1] }, {}, /either a grid/],
  [GRID, { shard: { index: 0, count: 2 } }, /no shard 0\/2/],
  [GRID, { batch: 0 }, /a batch holds/],
])("bad plan %# is refused", async (plan, options, message) => {
  const result = recorded(HEAT, plan as SweepPlan, options);
  await expect(result).rejects.toThrow(InputError);
  await expect(result).rejects.toThrow(message);
});
