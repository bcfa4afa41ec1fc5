import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProblem } from "../../host/formats.ts";
import { readCheckpoint } from "../../host/index.ts";
import { ROOT } from "../support/paths.ts";
import { errorOf, open, solve } from "./support.ts";

const fixture = (name: string) => new Uint8Array(readFileSync(join(ROOT, "test/fixtures", name)));
const storedProblem = () => readProblem(fixture("problem-version-1.jsonc")).problem;

test("a problem file of version 1 still gives its exact solution", async () => {
  const simulation = await solve(storedProblem(), "cpu");
  expect(await errorOf(simulation)).toBeLessThan(1e-5);
  const [probe] = (await simulation.snapshot()).probes("u");
  expect(probe).toBeCloseTo(Math.exp(-0.2) * (3 + 1.5 * Math.cos(0.4)), 4);
});

test("a checkpoint of version 1 still holds that solution, and carries on with it", async () => {
  const checkpoint = fixture("checkpoint-version-1.bin");
  const { problem, time } = readCheckpoint(checkpoint);
  expect(time).toBe(0.2);
  for (const given of [problem, storedProblem()]) {
    const simulation = await open(given, "cpu", { checkpoint });
    expect([simulation.time, simulation.statistics.steps]).toEqual([0.2, 10]);
    expect(await errorOf(simulation)).toBeLessThan(1e-5);
    await simulation.advanceTo(0.4);
    expect(await errorOf(simulation)).toBeLessThan(1e-5);
  }
});
