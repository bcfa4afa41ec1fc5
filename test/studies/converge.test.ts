import { expect, test } from "vitest";
import { InputError, SolveError } from "../../host/index.ts";
import { converge, drawConvergence } from "../../host/studies.ts";
import { CPU, heat, quadratic } from "./problems.ts";

test.each([1, 2, 3])("degree %i converges at one order more", async (degree) => {
  const study = await converge(heat({ degree, elements: 32 }, { end: 0.01, step: 5e-5 }), CPU);
  expect(study.runs.map(({ elements }) => elements)).toEqual([[8], [16], [32], [64]]);
  expect(study.runs[0].size).toBeCloseTo(1 / 8, 12);
  expect(study.expectedOrder).toBe(degree + 1);
  for (const order of Object.values(study.species.u.fitted!)) expect(Math.abs(order - degree - 1)).toBeLessThan(0.25);
  expect(study.notes).toEqual([]);
  expect((await drawConvergence(study, "u", { width: 300 })).width).toBe(300);
});

test.each(["exact", "finest"] as const)("steps converge at order 2 against the %s solution", async (against) => {
  const study = await converge(heat({ degree: 5, elements: 32 }, { end: 0.4, step: 0.01 }), {
    ...CPU,
    in: "time",
    against,
  });
  expect(study.species.u.levels).toHaveLength(against === "exact" ? 4 : 3);
  expect(study.species.u.fitted!.l2).toBeCloseTo(2, 0.8);
  expect(study.notes).toEqual([]);
});

test("the error follows the tolerance of adaptive steps", async () => {
  const problem = heat({ degree: 5, elements: 32 }, { end: 1 });
  const { species, expectedOrder } = await converge(problem, { ...CPU, tolerances: [1e-8, 1e-6, 1e-7] });
  expect(expectedOrder).toBe(2 / 3);
  expect(Math.abs(species.u.fitted!.l2 - 2 / 3)).toBeLessThan(0.15);
});

test("the other error is named when it takes over, and kept out of the fit", async () => {
  const problem = heat({ degree: 3, elements: 32 }, { end: 0.2, step: 0.002 });
  const inSpace = await converge(problem, { ...CPU, elements: [4, 8, 32, 64] });
  expect(inSpace.species.u.levels.map(({ limitedBy }) => limitedBy)).toEqual([undefined, undefined, "time", "time"]);
  expect(inSpace.notes.join()).toMatch(/error in time has taken over/);
  const inTime = await converge(
    { ...problem, mesh: { degree: 3, elements: 8 } },
    { ...CPU, steps: [0.04, 0.02, 0.001] },
  );
  expect(inTime.species.u.levels.map(({ limitedBy }) => limitedBy)).toEqual([undefined, undefined, "space"]);
});

test("a wrong exact solution is not put down to the step", async () => {
  const problem = heat({ elements: 16 }, { end: 0.1, step: 0.001 });
  problem.species.u.exact = "exp(-t)*(1 + cos(2*pi*x))";
  expect((await converge(problem, CPU)).notes.join()).toMatch(/Check that "exact" solves/);
});

test("meshes share one draw of random initial data", async () => {
  const problem = quadratic({ end: 0.05, step: 0.001 });
  problem.species.u.initial = "random()";
  const study = await converge(problem, { ...CPU, elements: [8, 16, 32, 128] });
  expect(study.species.u.fitted!.l2).toBeGreaterThan(2.7);
  expect(study.notes[0]).toMatch(/coarsest mesh's initial data/);
});

test("a run that fails is left out, and a study in which all do fails", async () => {
  const stiff = { ...heat({ elements: 4 }, { end: 2, scheme: "sbdf2" }), parameters: { d: 0.1, k: 100 } };
  const study = await converge(stiff, { ...CPU, steps: [0.025, 0.004, 0.002], against: "exact" });
  expect(study.runs.map(({ step }) => step)).toEqual([0.004, 0.002]);
  expect(study.notes[0]).toMatch(/step 0.025 failed/);
  const blowUp = { ...quadratic({ end: 2, step: 0.1 }), parameters: { r: 1, d: 0.1, level: 1 } };
  await expect(converge(blowUp, CPU)).rejects.toThrow(SolveError);
});

test.each([
  [{ levels: 2 }, /3 to 16 runs/],
  [{ elements: [4, 8, 8] }, /the same mesh/],
  [{ elements: [4, 8, 1e6] }, /mesh.elements/],
  [{ steps: [0.1, 0.05, -1] }, /time.step/],
  [{ in: "time", elements: [4, 8, 16] }, /a study in space, not in time/],
  [{ levels: 3, steps: [0.1] }, /not both/],
  [{ against: "exact" }, /no "exact"/],
] as const)("%j is refused before anything is solved", async (options, message) => {
  const tasks: unknown[] = [];
  const study = converge(quadratic({ end: 1, step: 0.1 }), { ...CPU, ...options, onProgress: (p) => tasks.push(p) });
  await expect(study).rejects.toThrow(InputError);
  await expect(study).rejects.toThrow(message);
  expect(tasks).toEqual([]);
});
