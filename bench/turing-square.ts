// The problem on which the methods race: a small bump on the unit square grows into spots.
import { KINETICS, schnakenberg } from "../host/bench/problems.ts";
import type { Problem, Snapshot } from "../host/index.ts";

export const END = 0.5;
/** The relative L2 error that every method must reach, in both species. */
export const ACCURACY = 1e-3;
export const STEADY_STATE = [KINETICS.a + KINETICS.b, KINETICS.b / (KINETICS.a + KINETICS.b) ** 2] as const;

/** Each species at the centres of a square grid of cells, x fastest. */
export type Fields = ArrayLike<number>[];

/** Cells along a side, where splines are sampled. It is prime, so that the samples keep no step with the elements. */
export const SAMPLES = 97;

export interface SplineSettings {
  degree: number;
  elements: number;
  steps: number;
}

export const DISTURBANCE = "1e-3*exp(-100*((x - 1/3)^2 + (y - 1/3)^2))";
export const bump = (x: number, y: number): number => 1e-3 * Math.exp(-100 * ((x - 1 / 3) ** 2 + (y - 1 / 3) ** 2));

export function turingSquare({ degree, elements, steps }: SplineSettings): Problem {
  const time = { end: END, step: END / steps, scheme: "sbdf2" } as const;
  return schnakenberg({ shape: "rectangle" }, { degree, elements }, DISTURBANCE, time);
}

export function cellCentres(cells: number): [x: number, y: number][] {
  return Array.from({ length: cells ** 2 }, (_, i) => [
    ((i % cells) + 0.5) / cells,
    (Math.floor(i / cells) + 0.5) / cells,
  ]);
}

export function sampleFields(snapshot: Snapshot, points: number[][] = cellCentres(SAMPLES)): Fields {
  return snapshot.species.map((name) => snapshot.sample(name, points));
}

/** The larger of the species' relative L2 errors, by the midpoint rule. */
export function relativeError(fields: Fields, reference: Fields): number {
  const errors = reference.map((exact, s) => {
    let [difference, size] = [0, 0];
    for (let i = 0; i < exact.length; i++) {
      difference += (fields[s][i] - exact[i]) ** 2;
      size += exact[i] ** 2;
    }
    return Math.sqrt(difference / size);
  });
  return Math.max(...errors);
}
