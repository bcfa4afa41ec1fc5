import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readProblem } from "../../host/formats.ts";
import { createSimulation } from "../../host/index.ts";
import { ROOT } from "../support/paths.ts";

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const names = readdirSync(join(ROOT, "examples"))
  .filter((file) => file.endsWith(".jsonc"))
  .map((file) => file.replace(".jsonc", ""));
const gallery = JSON.parse(read("examples", "gallery.json"));
const problemOf = (name) => readProblem(readFileSync(join(ROOT, "examples", `${name}.jsonc`))).problem;

test("the gallery lists each example once, with each group together", () => {
  expect(gallery.map(({ name }) => name).sort()).toEqual(names.toSorted());
  const groups = gallery.map(({ group }) => group).filter((group, i, all) => group !== all[i - 1]);
  expect(groups).toEqual([...new Set(groups)]);
});

test.each(gallery)("$name is described, and has the species and the time that the gallery shows", (entry) => {
  const problem = problemOf(entry.name);
  expect(problem).toMatchObject({ version: 1, name: expect.any(String), description: expect.any(String) });
  expect(Object.keys(problem.species)).toContain(entry.species);
  expect(entry.time).toBeGreaterThan(0);
  expect(entry.time).toBeLessThanOrEqual(problem.time.end);
  expect(read("docs", "examples.md")).toContain(`\`${entry.name}\``);
});

test.each(names)("%s runs, and warns only if its mesh is meant to be too coarse", async (name) => {
  const simulation = await createSimulation(problemOf(name), { backend: "cpu" });
  onTestFinished(() => simulation.destroy());
  await simulation.checkResolution();
  expect(simulation.warnings.map(({ kind }) => kind)).toEqual(name === "gray-scott-disk-coarse" ? ["resolution"] : []);

  const start = await simulation.snapshot();
  await simulation.step(4);
  const end = await simulation.snapshot();
  const changes = simulation.species.map((species) => end.distanceTo(start, species).l2);
  expect(changes.every(Number.isFinite)).toBe(true);
  expect(Math.max(...changes)).toBeGreaterThan(0);
});

test.each(["fully-nonlinear", "linear-system", "fisher-kpp"])("%s follows its exact solution", async (name) => {
  const simulation = await createSimulation(problemOf(name), { backend: "cpu" });
  onTestFinished(() => simulation.destroy());
  const start = await simulation.snapshot();
  await simulation.step(20);
  const end = await simulation.snapshot();
  // A wrong term would leave an error comparable with the change.
  for (const species of simulation.species)
    expect(end.error(species).l2).toBeLessThan(0.01 * end.distanceTo(start, species).l2);
});
