import { normalisePatches } from "../geometry/normalise.ts";
import { controlPoint, refinePatch } from "../geometry/patch.ts";
import type { PatchInput } from "../geometry/types.ts";
import { functionCount } from "../spline/knots.ts";

export type Interval = [low: number, high: number];

export function parameterRanges({ degrees, knots }: PatchInput): Interval[] {
  return knots.map((vector, k) => [vector[degrees[k]], vector[functionCount(vector, degrees[k])]]);
}

/** Exactly the part of a patch within these ranges of its parameters. */
export function restrictPatch(input: PatchInput, ranges: Interval[]): PatchInput {
  const [patch] = normalisePatches([input]);
  const whole = parameterRanges(input);
  const unitKnots = whole.map(([low, high], k) => {
    const [start, end] = ranges[k].map((limit) => (limit - low) / (high - low));
    const repeated = (knot: number): number[] => new Array<number>(patch.degrees[k] + 1).fill(knot);
    const inside = patch.knots[k].filter((knot) => knot > start && knot < end);
    return Float64Array.from([...repeated(start), ...inside, ...repeated(end)]);
  });
  const part = refinePatch(patch, patch.degrees, unitKnots);
  return {
    degrees: part.degrees,
    knots: whole.map(([low, high], k) => Array.from(unitKnots[k], (knot) => low + knot * (high - low))),
    points: Array.from(part.weights, (_, i) => Array.from(controlPoint(part, i))),
    weights: Array.from(part.weights),
  };
}
