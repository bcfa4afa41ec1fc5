import { expect, test } from "vitest";
import { createSimulation, type Problem, SolveError } from "../../host/index.ts";
import { verify } from "../../host/studies.ts";
import { CPU, heat, heatAtEnd, quadratic, schnakenberg, UNIT_INTERVAL } from "./problems.ts";

async function withTruth(problem: Problem) {
  const simulation = await createSimulation(problem, CPU);
  for (const time of simulation.outputTimes) await simulation.advanceTo(time);
  const [truth, verification] = [(await simulation.snapshot()).summary().u, await verify(simulation)];
  simulation.destroy();
  return { truth, verification, estimate: verification.species.u };
}

function expectWithinThree({ total }: { total: number }, truth: number): void {
  expect(total / Math.abs(truth)).toBeGreaterThan(1 / 3);
  expect(total / Math.abs(truth)).toBeLessThan(3);
}

const fine = { degree: 4, elements: 32 };
const wave = (elements: number, step: number): Problem => ({
  geometry: { ...UNIT_INTERVAL, periodic: ["x"] },
  mesh: { degree: 2, elements },
  velocity: ["1 + sin(5*t)"],
  species: {
    u: { diffusion: 0.01, initial: "sin(2*pi*x)", exact: "exp(-0.04*pi^2*t)*sin(2*pi*(x - t - (1 - cos(5*t))/5))" },
  },
  time: { end: 0.5, step },
});
const front = "(1 + exp(x/sqrt(6) - 5*t/6))^-2";
const fisher = (elements: number, time: Problem["time"]): Problem => ({
  geometry: { shape: "interval", min: [-20], max: [20] },
  mesh: { degree: 3, elements },
  species: {
    u: { diffusion: 1, reaction: "u*(1 - u)", initial: front, exact: front, boundary: { all: { dirichlet: front } } },
  },
  time,
});
const onDisk: Problem = {
  geometry: { shape: "disk", center: [0, 0], radius: 1 },
  mesh: { degree: 2, elements: 4 },
  species: {
    u: {
      diffusion: 0.1,
      initial: "sin(2*x)",
      exact: "sin(2*x)*exp(-0.4*t)",
      boundary: { all: { dirichlet: "sin(2*x)*exp(-0.4*t)" } },
    },
  },
  time: { end: 0.2, step: 0.02 },
};
/** Its order is 0.75 in the L2 norm, whatever the degree. */
const cusp: Problem = {
  geometry: UNIT_INTERVAL,
  mesh: { degree: 3, elements: 16 },
  species: { u: { diffusion: 0, reaction: "-u", initial: "x^0.25", exact: "x^0.25*exp(-t)" } },
  time: { end: 0.1, step: 0.01 },
};
const forced: Problem = {
  geometry: UNIT_INTERVAL,
  mesh: fine,
  species: { u: { diffusion: 1, reaction: "cos(pi*x)*(cos(t) + pi^2*sin(t))", initial: 0, exact: "cos(pi*x)*sin(t)" } },
  time: { end: 1, tolerance: 0.01 },
};

test.each([
  ["heat, linear elements", "space", heat({ degree: 1, elements: 8 }, { end: 0.2, step: 0.002 })],
  ["heat, cubic elements", "space", heat({ degree: 3, elements: 6 }, { end: 0.1, step: 0.001 })],
  ["heat, long steps", "time", heat(fine, { end: 0.2, step: 0.02 })],
  ["heat, adaptive steps", "time", heat(fine, { end: 0.5, tolerance: 1e-4 })],
  ["heat, steps cut short by outputs", "time", { ...heat(fine, { end: 0.2, step: 0.1 }), output: { every: 0.01 } }],
  [
    "heat, adaptive steps cut short by outputs",
    "time",
    { ...heat(fine, { end: 0.2, tolerance: 0.1 }), output: { every: 0.01 } },
  ],
  ["forcing, which caps adaptive steps", "time", forced],
  ["a carried wave", "space", wave(8, 0.01)],
  ["a carried wave, whose error would grow with smaller steps", "space", wave(16, 0.01)],
  ["a carried wave, with long steps", "time", wave(64, 0.1)],
  ["a front, on a coarse mesh", "space", fisher(12, { end: 2, step: 0.01 })],
  ["a front, with sbdf2", "time", fisher(64, { end: 2, step: 0.1, scheme: "sbdf2" })],
  ["a front, with strang", "time", fisher(128, { end: 2, tolerance: 1e-3, scheme: "strang" })],
  ["heat on a disk", "space", onDisk],
])("%s: the error in %s dominates, and the norms are estimated to a factor of three", async (_, dominant, problem) => {
  const { truth, verification, estimate } = await withTruth(problem);
  expect(verification).toMatchObject({ reliable: true, dominant, notes: [] });
  for (const norm of ["l1", "l2", "linf"] as const) expectWithinThree(estimate[norm], truth.error![norm]);
});

test("the order is observed, not assumed", async () => {
  const { truth, estimate } = await withTruth(cusp);
  expect(estimate.order.space).toBeLessThan(1.1);
  expectWithinThree(estimate.l2, truth.error!.l2);
});

test.each([
  [
    { degree: 2, elements: 6 },
    { end: 0.2, step: 0.01 },
  ],
  [fine, { end: 0.2, step: 0.02 }],
  [fine, { end: 0.2, tolerance: 1e-4 }],
])("extremes, integrals and probes are estimated too, with %j and %j", async (mesh, time) => {
  const { truth, estimate } = await withTruth(heat(mesh, time));
  expectWithinThree(estimate.max, truth.max - heatAtEnd(0.2));
  expectWithinThree(estimate.min, truth.min - (2 * Math.exp(-0.2) - heatAtEnd(0.2)));
  expectWithinThree(estimate.probes[0], truth.probes[0] - heatAtEnd(0.2));
  // RK4 may integrate the decay of the mean to rounding.
  const error = truth.integral - Math.exp(-0.2);
  if (Math.abs(error) > 1e-11) expectWithinThree(estimate.integral, error);
  else expect(estimate.integral.total).toBeLessThan(1e-10);
});

test("a pattern that a finer mesh changes is not verified", async () => {
  const { reliable, notes, dominant } = await verify(
    schnakenberg(4, "0.9 + 0.01*exp(-100*(x - 0.3)^2)", { end: 0.5, step: 0.001 }),
    CPU,
  );
  expect({ reliable, dominant }).toEqual({ reliable: false, dominant: "space" });
  expect(notes[0]).toMatch(/finer mesh the pattern of u, v differs wholly/);
});

test("random initial data is carried to the other meshes, and random equations cannot be", async () => {
  const noisy = await verify(schnakenberg(48, "0.9 + 0.01*random()", { end: 0.3, step: 0.0005 }), CPU);
  expect(noisy.reliable).toBe(true);
  expect(noisy.species.u.l2.space).toBeLessThan(1e-3);
  expect(noisy.notes).toEqual([expect.stringMatching(/hold for that draw/)]);
  const problem = quadratic({ end: 0.1, step: 0.01 });
  problem.species.u.reaction = "random()";
  expect(await verify(problem, CPU)).toMatchObject({
    reliable: false,
    notes: [expect.stringMatching(/different problems/)],
  });
});

test("a state at rest has only rounding", async () => {
  const species = { u: { diffusion: 1, initial: 0 }, v: { diffusion: 1, initial: 3 } };
  const result = await verify({ geometry: UNIT_INTERVAL, species, time: { end: 1, step: 0.1 } }, CPU);
  expect(result).toMatchObject({
    reliable: true,
    dominant: "rounding",
    species: { u: { relative: 0, l2: { total: 0 } } },
  });
});

test("a run that stops at a steady state is compared at that time", async () => {
  const problem = heat({ elements: 8 }, { end: 100, step: 0.01, steady: 1e-2 });
  const { time, reliable } = await verify({ ...problem, parameters: { d: 0.1, k: 0 } }, CPU);
  expect(reliable).toBe(true);
  expect(time).toBeLessThan(3);
});

test("a blow-up that long steps miss is found", async () => {
  const problem = { ...quadratic({ end: 1.5, step: 0.1, scheme: "sbdf2" }), parameters: { r: 1, d: 0.1, level: 1 } };
  const verification = verify(problem, CPU);
  await expect(verification).rejects.toThrow(SolveError);
  await expect(verification).rejects.toThrow(/cannot be verified, since the run with 8 elements, step 0.05 failed/);
});
