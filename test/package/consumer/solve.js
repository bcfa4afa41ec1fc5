import { createSimulation } from "morphiga";

/** The exact answer is exp(-0.01 pi^2). */
export async function solve(backend) {
  const problem = {
    geometry: { shape: "rectangle", min: [0, 0], max: [1, 1] },
    mesh: { degree: 3, elements: 8 },
    species: { u: { diffusion: 0.1, initial: "cos(pi*x)" } },
    time: { end: 0.1, step: 0.005 },
  };
  const simulation = await createSimulation(problem, { backend });
  await simulation.advanceTo(0.1);
  const [value] = await simulation.sample("u", [[0, 0.5]]);
  simulation.destroy();
  return { backend: simulation.backend, value };
}
