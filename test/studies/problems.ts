import type { Problem } from "../../host/index.ts";

export const CPU = { backend: "cpu" } as const;
export const UNIT_INTERVAL = { shape: "interval", min: [0], max: [1] } as const satisfies Problem["geometry"];

/** A decaying cosine. Its exact extremes are at the ends. */
export function heat(mesh: Problem["mesh"], time: Problem["time"]): Problem {
  return {
    geometry: UNIT_INTERVAL,
    mesh,
    parameters: { d: 0.1, k: 1 },
    species: {
      u: {
        diffusion: "d",
        reaction: "-k*u",
        initial: "1 + cos(2*pi*x)",
        exact: "exp(-k*t)*(1 + cos(2*pi*x)*exp(-4*d*pi^2*t))",
      },
    },
    time,
    output: { probes: [[0]] },
  };
}

export const heatAtEnd = (time: number, d = 0.1, k = 1) =>
  Math.exp(-k * time) * (1 + Math.exp(-4 * d * Math.PI ** 2 * time));

/** u' = r u² from about 1 blows up near t = 1/r. */
export function quadratic(time: Problem["time"]): Problem {
  return {
    geometry: UNIT_INTERVAL,
    mesh: { degree: 2, elements: 8 },
    parameters: { r: -1, d: 0.1, level: 1 },
    species: { u: { diffusion: "d", reaction: "r*u^2", initial: "sqrt(level) + 0.1*cos(pi*x)" } },
    time,
    output: { probes: [[0.3]] },
  };
}

export function schnakenberg(elements: number, initial: string, time: Problem["time"]): Problem {
  return {
    geometry: UNIT_INTERVAL,
    mesh: { degree: 3, elements },
    species: {
      u: { diffusion: 0.05, reaction: "100*(0.1305 - u + u^2*v)", initial },
      v: { diffusion: 1, reaction: "100*(0.7695 - u^2*v)", initial: 0.95 },
    },
    time,
  };
}
