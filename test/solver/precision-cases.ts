import { createSimulation, type Problem } from "../../host/index.ts";

function heat(elements: number, steps: number, step: number): Problem {
  return {
    geometry: { shape: "interval", min: [1000], max: [1001] },
    mesh: { degree: 3, elements },
    species: { u: { diffusion: 1, initial: "10 + cos(pi*x)", exact: "10 + exp(-pi^2*t)*cos(pi*x)" } },
    time: { end: steps * step, step, scheme: "sbdf2" },
  };
}

/** Each would lose all but three or four digits to a plain f32 solver. The bounds are on the largest error. */
export const PRECISION_CASES: Record<string, { problem: Problem; bound: number }> = {
  "a fine mesh, where the stiffness must act on differences": { problem: heat(1024, 200, 1e-4), bound: 3e-6 },
  "steps too small to change u, whose remainders must be carried": { problem: heat(1024, 500, 3e-8), bound: 1e-6 },
  "a well-mixed species, whose mean the huge stiffness must not disturb": {
    problem: {
      ...heat(1024, 10, 0.1),
      species: { u: { diffusion: 1e4, initial: "10 + cos(pi*x) + cos(300*pi*x)", exact: 10 } },
    },
    bound: 1e-4,
  },
};

export async function precisionErrors(device: GPUDevice): Promise<Record<string, number>> {
  const errors: Record<string, number> = {};
  for (const [name, { problem }] of Object.entries(PRECISION_CASES)) {
    const simulation = await createSimulation(problem, { device });
    await simulation.advanceTo(problem.time.end);
    errors[name] = (await simulation.snapshot()).error("u")!.linf;
    simulation.destroy();
  }
  return errors;
}
