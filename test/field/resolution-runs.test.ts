import { expect, test } from "vitest";
import { createSimulation } from "../../host/index.ts";
import { square } from "./support.ts";

async function warningAt(problem, time) {
  const simulation = await createSimulation(problem, { backend: "cpu" });
  await simulation.advanceTo(time);
  const warning = await simulation.checkResolution();
  simulation.destroy();
  return warning;
}

test("the paper's Gray-Scott mesh warns at once, and the suggested one does not", async () => {
  const spots = "(abs(x - 1.25) < 0.25)*(abs(y - 1.25) < 0.25)*(sin(4*pi*x)*sin(4*pi*y))^2/4";
  const problem = {
    geometry: { shape: "disk", center: [1.25, 1.25], radius: 1.25 },
    mesh: { degree: 5, elements: 16 },
    species: {
      u: { diffusion: 8e-5, reaction: "0.024*(1 - u) - u*v^2", initial: `1 - 2*${spots}` },
      v: { diffusion: 4e-5, reaction: "u*v^2 - 0.084*v", initial: spots },
    },
    time: { end: 10, step: 1, scheme: "sbdf2" },
  };
  const { mesh } = await warningAt(problem, 0);
  expect(mesh).toEqual({ degree: [5, 5], elements: [64, 64] });
  for (const time of [0, 10]) expect(await warningAt({ ...problem, mesh }, time)).toBeUndefined();
});

test.each([
  ["a step", { initial: "x < 0.47" }],
  ["noise", { initial: "x + 0.5*random()" }],
  ["a boundary value that contradicts it", { initial: "x/100", boundary: { top: { dirichlet: 1 } } }],
])("initial data with %s does not warn", async (_, species) => {
  const problem = {
    geometry: square,
    mesh: { degree: 3, elements: 32 },
    species: { u: { diffusion: 0.01, ...species } },
    time: { end: 0.2, step: 0.02 },
  };
  for (const time of [0, 0.2]) expect(await warningAt(problem, time)).toBeUndefined();
});
