import type { Problem } from "../../src/problem/types.ts";

/** Schnakenberg's kinetics, with diffusions that make a Turing pattern. */
export const KINETICS = { gamma: 100, a: 0.1305, b: 0.7695 };
export const DIFFUSIONS = [0.05, 1] as const;
export const STEP = 5e-4;

/** Large everywhere from the start, so that every step has work to do on any domain. */
export const RIPPLE = "0.1*cos(4*pi*x)*cos(4*pi*y)";

/** The uniform steady state, with `disturbance` added to u. */
export function schnakenberg(
  geometry: Problem["geometry"],
  mesh: Problem["mesh"],
  disturbance = RIPPLE,
  time: Problem["time"] = { end: 0.5, step: STEP, scheme: "sbdf2" },
): Problem {
  return {
    geometry,
    mesh,
    parameters: KINETICS,
    species: {
      u: { diffusion: DIFFUSIONS[0], reaction: "gamma*(a - u + u^2*v)", initial: `a + b + ${disturbance}` },
      v: { diffusion: DIFFUSIONS[1], reaction: "gamma*(b - u^2*v)", initial: "b/(a + b)^2" },
    },
    time,
  };
}

/** The square grows with the mesh, so that each element has the same size, step and work. */
export function growingSquare(elements: number): Problem {
  const side = elements / 32;
  return schnakenberg({ shape: "rectangle", min: [0, 0], max: [side, side] }, { degree: 3, elements });
}
