import { describe, expect, test } from "vitest";
import type { Problem } from "../../host/index.ts";
import { QUARTER_RING, TWISTED_BLOCKS, TWISTED_PATCHES } from "./domains.ts";
import { convergence, errorOf, solve } from "./support.ts";
import { waves } from "./waves.ts";

// The solutions are steady, and sbdf2 keeps steady states, so that all the error is in space.
const time = { end: 1, step: 0.34, scheme: "sbdf2" } as const;

function flat(dimension: number, geometry: Problem["geometry"], boundary: "dirichlet" | "robin" | "partial") {
  return (mesh: Problem["mesh"]) =>
    waves({ dimension, geometry, mesh, time, species: [{ boundary }], frequency: 0, diffusivity: 1 });
}

function sphere(mesh: Problem["mesh"]): Problem {
  const exact = "2 + x + y*z";
  const species = { u: { diffusion: 1, reaction: "2*x + 6*y*z", initial: exact, exact } };
  return { geometry: { shape: "sphere" }, mesh, species, time };
}

// The bounds are on the finest mesh, by degree. A quadratic geometry has no space of degree 1.
describe.each<[string, (mesh: Problem["mesh"]) => Problem, number[], Record<number, number>]>([
  [
    "an interval",
    flat(1, { shape: "interval", max: [3] }, "partial"),
    [8, 16, 32],
    { 1: 1e-3, 2: 1e-5, 3: 2e-7, 4: 5e-9 },
  ],
  ["a quarter ring", flat(2, QUARTER_RING, "dirichlet"), [16, 32], { 1: 5e-5, 2: 1e-5, 3: 5e-7, 4: 2e-8 }],
  [
    "patches with reversed interfaces",
    flat(2, TWISTED_PATCHES, "robin"),
    [6, 12],
    { 1: 2e-3, 2: 1e-5, 3: 2e-7, 4: 5e-9 },
  ],
  ["the sphere", sphere, [16, 32], { 2: 1e-5, 3: 3e-7, 4: 1e-8 }],
  ["two curved blocks", flat(3, TWISTED_BLOCKS, "dirichlet"), [3, 5], { 1: 4e-3, 2: 1e-4, 3: 6e-6, 4: 3e-7 }],
])("on %s", (_, problem, meshes, bounds) => {
  test.each(Object.keys(bounds).map(Number))("degree %i converges at one order more", async (degree) => {
    const { order, finest } = await convergence(
      meshes.map((elements) => 1 / elements),
      async (size) => errorOf(await solve(problem({ degree, elements: Math.round(1 / size) }), "cpu")),
    );
    expect(order).toBeGreaterThan(degree + 0.75);
    expect(finest).toBeLessThan(bounds[degree]);
  });
});
