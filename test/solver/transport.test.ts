import { describe, expect, test } from "vitest";
import type { Problem } from "../../host/index.ts";
import { bezier, CIRCLE, moved, TWISTED_BLOCKS, TWISTED_PATCHES } from "./domains.ts";
import { convergence, errorOf, SCHEMES, solve } from "./support.ts";
import { waves, type WaveSpecies } from "./waves.ts";

// These run on the CPU. The kernels' test holds the GPU to the same answers, stage by stage.

describe.each([0.1, 1, 5])("twenty turns of a spot at Courant number %f", (courant) => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])("stay bounded and keep the mass at degree %i", async (degree) => {
    const spot = "exp(2*(cos(2*pi*x) - 1))";
    // The speed varies, so that no step is a shift by whole elements. One turn takes 1 / sqrt(0.99).
    const speed = "1 + 0.1*sin(2*pi*x)";
    const simulation = await solve(
      {
        geometry: { shape: "interval", periodic: ["x"] },
        mesh: { degree, elements: 16 },
        species: { u: { diffusion: 0, initial: spot, exact: spot } },
        velocity: [speed],
        time: { end: 20 / Math.sqrt(0.99), step: courant / 16 },
      },
      "cpu",
    );
    const snapshot = await simulation.snapshot();
    const [min, max] = snapshot.range("u");
    // The spot lies between 0 and 1, and a coarse mesh leaves ripples behind it.
    expect(min).toBeGreaterThan(-0.05);
    expect(max).toBeLessThan(1.05);
    // The spot's integral is exp(-2) I0(2).
    expect(Math.abs(snapshot.integral("u") / 0.308508 - 1)).toBeLessThan(0.01);
    expect(simulation.warnings.map(({ kind }) => kind)).toEqual(degree === 1 ? ["stability"] : []);
  });
});

const MIXED: WaveSpecies[] = [
  { boundary: "dirichlet" },
  { boundary: "flux", diffusion: "matrix" },
  { boundary: "robin", diffusion: "nonlinear" },
  { boundary: "partial", diffusion: "position" },
  { diffusion: "none" },
];
const FLOW = ["1 - Y", "0.5 + X*cos(t)"];
const time = { end: 0.1, step: 0.02 };
const patches = { dimension: 2, mesh: { degree: 3, elements: 4 }, species: MIXED, velocity: FLOW, time };

test.each(SCHEMES)(
  "%s takes five species in through every kind of side, and across reversed interfaces",
  async (scheme) => {
    const problem = waves({ ...patches, geometry: TWISTED_PATCHES, time: { ...time, scheme } });
    expect(await errorOf(await solve(problem, "cpu"))).toBeLessThan(2e-3);
  },
);

test("the answer does not depend on a part's place, its size or its handedness", async () => {
  const errorOn = async (geometry: Problem["geometry"], origin = 0, length = 1) =>
    errorOf(await solve(waves({ ...patches, species: MIXED.slice(1, 3), geometry, origin, length }), "cpu"));
  const mirrored = TWISTED_PATCHES.patches.map((patch) => ({
    ...patch,
    points: patch.points.map((_, i) => patch.points[i ^ 1]),
  }));
  const plain = await errorOn(TWISTED_PATCHES);
  expect((await errorOn(moved(TWISTED_PATCHES, 1e6, 1), 1e6)) / plain).toBeCloseTo(1, 2);
  expect((await errorOn(moved(TWISTED_PATCHES, 0, 1e-6), 0, 1e-6)) / plain).toBeCloseTo(1, 2);
  expect((await errorOn({ patches: mirrored })) / plain).toBeCloseTo(1, 2);
});

function carried(geometry: Problem["geometry"], exact: string, velocity: (string | number)[], diffusion = 0): Problem {
  const species = { u: { diffusion, initial: exact, exact } };
  return { geometry, mesh: { degree: 3, elements: 12 }, species, velocity, time: { end: 0.5, step: 0.1 } };
}

const turned = "exp(-0.1*t)*(z*cos(t) - y*sin(t)) + exp(-0.3*t)*x*(y*cos(t) + z*sin(t))";

test.each<[string, Problem, number]>([
  [
    "through a swapped face between blocks",
    waves({
      ...patches,
      dimension: 3,
      geometry: TWISTED_BLOCKS,
      mesh: { degree: 2, elements: 3 },
      species: [{}],
      velocity: [...FLOW, "0.4"],
    }),
    5e-4,
  ],
  [
    "across eight elements and a corner in each step",
    waves({
      ...patches,
      geometry: TWISTED_PATCHES,
      mesh: { degree: 3, elements: 12 },
      species: [{ diffusion: "none" }],
      velocity: ["3", "2"],
      frequency: 2.5,
      time: { end: 0.4, step: 0.2 },
    }),
    1e-5,
  ],
  [
    "past the disk's singular points",
    waves({ ...patches, geometry: { shape: "disk" }, mesh: { degree: 3, elements: 8 }, species: [{}] }),
    2e-4,
  ],
  [
    "many times round periodic directions of one and two elements",
    waves({
      dimension: 3,
      geometry: { shape: "box", periodic: ["x", "y", "z"] },
      mesh: { degree: 3, elements: [2, 8, 1] },
      wavenumbers: [0, 2 * Math.PI, 0],
      species: [{ boundary: "closed" }],
      velocity: ["130", "0.2", "-70"],
      time,
    }),
    5e-4,
  ],
  [
    "with nine species, the first of which is the velocity",
    waves({
      dimension: 1,
      geometry: { shape: "interval" },
      mesh: { degree: 4, elements: 8 },
      species: [...MIXED, ...MIXED.slice(0, 4)],
      velocity: ["U/2"],
      time,
    }),
    2e-4,
  ],
  ["over the poles", carried({ shape: "sphere" }, turned, [0, "-z", "y"], 0.05), 1e-3],
  ["round a torus", carried({ shape: "torus", radius: 1, tube: 0.4 }, "x*cos(t) + y*sin(t) + z", ["-y", "x", 0]), 3e-4],
  [
    "along a curve, by its tangential part",
    carried(CIRCLE, "exp(-0.1*t)*(x*cos(t) + y*sin(t))", ["3*x - y", "x + 3*y"], 0.1),
    2e-5,
  ],
])("a flow is followed %s", async (_, problem, bound) => {
  expect(await errorOf(await solve(problem, "cpu"))).toBeLessThan(bound);
});

test("a flow carries a wave round a right-angled crease", async () => {
  const exact = "sin(2*(x + z - t))";
  const { order, finest } = await convergence([0.05, 0.025], async (step) => {
    const problem: Problem = {
      geometry: { patches: [bezier([1, 1], (s, t) => [s - 1, t, 0]), bezier([1, 1], (s, t) => [0, s, 1 - t])] },
      mesh: { degree: 3, elements: [0.4 / step, 0.4 / step] },
      species: { u: { diffusion: 0, initial: exact, exact, boundary: { all: { dirichlet: exact } } } },
      velocity: [1, 0, 1],
      time: { end: 0.5, step },
    };
    return errorOf(await solve(problem, "cpu"));
  });
  expect(order).toBeGreaterThan(0.8);
  expect(finest).toBeLessThan(0.03);
});
