import { kRefinedKnots } from "../spline/knots.ts";
import { toPatchesInput } from "./describe.ts";
import { buildDomain } from "./domain.ts";
import { refinePatch } from "./patch.ts";
import type { PatchesInput, ShapeInput } from "./types.ts";

/**
 * A geometry written out as checked patches, with the same parametrisation and boundary names. Degrees below
 * `leastDegree` are raised to it. Patches cannot say that a box is periodic.
 */
export function toPatches(geometry: ShapeInput | PatchesInput, leastDegree = 1): PatchesInput {
  const domain = buildDomain(geometry);
  const patches = domain.patches.map((patch) => {
    if (patch.degrees.every((degree) => degree >= leastDegree)) return patch;
    const degrees = patch.degrees.map((degree) => Math.max(degree, leastDegree));
    const knots = patch.knots.map((vector, k) => kRefinedKnots(vector, patch.degrees[k], degrees[k], 1));
    return refinePatch(patch, degrees, knots);
  });
  return toPatchesInput({ ...domain, patches });
}
