import { boundsOf, controlPoint, netShape, stridesOf } from "./patch.ts";
import { geometryError } from "./refusal.ts";
import { sideIndices } from "./sides.ts";
import type { Domain, Patch } from "./types.ts";
import { distance } from "./vector.ts";

/** How well coordinates agree, as a fraction of the geometry's size, in files and in the built-in shapes. */
export const FILE_PRECISION = 1e-5;
export const SHAPE_PRECISION = 1e-13;
/** Files round knots to six or seven digits. */
export const KNOT_TOLERANCE = 1e-5;
/** Relative. Files round weights to as few as four digits. */
export const WEIGHT_TOLERANCE = 2e-4;

/** The distance that double precision cannot resolve within these bounds. */
export function roundingDistance({ min, max }: Domain["bounds"]): number {
  return 16 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
}

/** Per direction, the length of the longest control polygon. */
export function netLengths(patch: Patch): number[] {
  const shape = netShape(patch);
  return stridesOf(shape).map((stride, k) =>
    sideIndices(shape, 2 * k).reduce((longest, start) => {
      let length = 0;
      for (let i = 1; i < shape[k]; i++) {
        length += distance(controlPoint(patch, start + i * stride), controlPoint(patch, start + (i - 1) * stride));
      }
      return Math.max(longest, length);
    }, 0),
  );
}

/**
 * Per patch, the distance within which two points are one: a fraction `precision` of the whole, but less on a thin
 * patch, to keep its sides apart.
 */
export function joiningTolerances(patches: Patch[], precision = FILE_PRECISION): number[] {
  const bounds = boundsOf(patches);
  const size = distance(bounds.min, bounds.max);
  if (!(size < 1e30)) throw geometryError("is too large to compute with; use a larger unit of length");
  return patches.map((patch, index) => {
    const thickness = Math.min(...netLengths(patch));
    const rounding = roundingDistance(boundsOf([patch]));
    if (thickness <= Math.max(1e3 * rounding, 1e-30)) {
      throw geometryError(
        `patch ${index} has no extent in one direction, or too little for its distance from the origin`,
      );
    }
    return Math.max(Math.min(precision * size, 1e-3 * thickness), rounding);
  });
}
