import { boundsOf, controlPoint, netShape, stridesOf } from "./patch.ts";
import { geometryError } from "./refusal.ts";
import { sideIndices } from "./sides.ts";
import type { Domain, Patch } from "./types.ts";
import { distance } from "./vector.ts";

/** Files round knots to six or seven digits. */
export const KNOT_TOLERANCE = 1e-5;
/** Relative. Files round weights to as few as four digits. */
export const WEIGHT_TOLERANCE = 2e-4;

/** The distance that double precision cannot resolve within these bounds. */
export function roundingDistance({ min, max }: Domain["bounds"]): number {
  return 16 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
}

/** The length of the longest control polygon in the direction where that is shortest. */
export function thicknessOf(patch: Patch): number {
  const shape = netShape(patch);
  const lengths = stridesOf(shape).map((stride, k) =>
    sideIndices(shape, 2 * k).reduce((longest, start) => {
      let length = 0;
      for (let i = 1; i < shape[k]; i++) {
        length += distance(controlPoint(patch, start + i * stride), controlPoint(patch, start + (i - 1) * stride));
      }
      return Math.max(longest, length);
    }, 0),
  );
  return Math.min(...lengths);
}

/** Per patch, the distance within which two points are one. It shrinks on thin patches, to keep their sides apart. */
export function joiningTolerances(patches: Patch[]): number[] {
  const bounds = boundsOf(patches);
  const size = distance(bounds.min, bounds.max);
  if (!(size < 1e30)) throw geometryError("is too large to compute with; use a larger unit of length");
  return patches.map((patch, index) => {
    const thickness = thicknessOf(patch);
    const rounding = roundingDistance(boundsOf([patch]));
    if (thickness <= Math.max(1e3 * rounding, 1e-30)) {
      throw geometryError(
        `patch ${index} has no extent in one direction, or too little for its distance from the origin`,
      );
    }
    return Math.max(Math.min(1e-5 * size, 1e-3 * thickness), rounding);
  });
}
