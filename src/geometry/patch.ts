import { applyAlong, type BandMatrix } from "../spline/band-matrix.ts";
import { functionCount } from "../spline/knots.ts";
import { refinementMatrix } from "../spline/refinement.ts";
import type { Patch } from "./types.ts";
import { product } from "./vector.ts";

/** Control points per direction. */
export function netShape(patch: Patch): number[] {
  return patch.knots.map((knots, k) => functionCount(knots, patch.degrees[k]));
}

export function controlPoint(patch: Patch, index: number): Float64Array {
  return patch.points.subarray(index * patch.physicalDimension, (index + 1) * patch.physicalDimension);
}

export function isRational(patch: Patch): boolean {
  return patch.weights.some((weight) => weight !== 1);
}

/** The step in a flat index for a step along each direction. */
export function stridesOf(shape: number[]): number[] {
  return shape.map((_, k) => product(shape.slice(0, k)));
}

/** The flat indices of a tensor product of per-direction indices, the first direction fastest. */
export function tensorIndices(shape: number[], indices: ArrayLike<number>[]): Int32Array {
  let flat = new Int32Array(1);
  stridesOf(shape).forEach((stride, k) => {
    const wider = new Int32Array(flat.length * indices[k].length);
    for (let j = 0; j < indices[k].length; j++) {
      for (let i = 0; i < flat.length; i++) wider[j * flat.length + i] = flat[i] + stride * indices[k][j];
    }
    flat = wider;
  });
  return flat;
}

/**
 * One coordinate of the chosen control points (or of all), times their weights. It is measured from the patch's first
 * point, so that a small part far from the origin keeps its digits.
 */
export function weightedCoordinate(patch: Patch, coordinate: number, chosen?: Int32Array): Float64Array {
  const { points, weights, physicalDimension } = patch;
  const values = new Float64Array((chosen ?? weights).length);
  for (let i = 0; i < values.length; i++) {
    const index = chosen ? chosen[i] : i;
    values[i] = weights[index] * (points[index * physicalDimension + coordinate] - points[coordinate]);
  }
  return values;
}

/** `applyAlong` into a new array. */
export function multipliedAlong(
  matrix: BandMatrix,
  direction: number,
  shape: number[],
  input: Float64Array,
): Float64Array {
  const output = new Float64Array((input.length / matrix.columns) * matrix.rows);
  applyAlong(matrix, direction, shape, input, output, true);
  return output;
}

/** The same map and weight function in a larger spline space. */
export function refinePatch(patch: Patch, degrees: number[], knots: Float64Array[]): Patch {
  const { physicalDimension } = patch;
  const matrices = knots.map((newKnots, k) => refinementMatrix(patch.knots[k], patch.degrees[k], newKnots, degrees[k]));
  const refine = (values: Float64Array): Float64Array => {
    const shape = netShape(patch);
    matrices.forEach((matrix, k) => {
      values = multipliedAlong(matrix, k, shape, values);
      shape[k] = matrix.rows;
    });
    return values;
  };

  const count = product(matrices.map(({ rows }) => rows));
  const weights = isRational(patch) ? refine(patch.weights) : new Float64Array(count).fill(1);
  const points = new Float64Array(count * physicalDimension);
  for (let c = 0; c < physicalDimension; c++) {
    const weighted = refine(weightedCoordinate(patch, c));
    for (let i = 0; i < count; i++) points[i * physicalDimension + c] = patch.points[c] + weighted[i] / weights[i];
  }
  return { degrees, knots, physicalDimension, points, weights };
}

/** The box round all control points, which encloses the patches because their weights are positive. */
export function boundsOf(patches: Patch[]): { min: number[]; max: number[] } {
  const { physicalDimension } = patches[0];
  const min = new Array<number>(physicalDimension).fill(Infinity);
  const max = new Array<number>(physicalDimension).fill(-Infinity);
  for (const { points } of patches) {
    for (let i = 0; i < points.length; i++) {
      const c = i % physicalDimension;
      min[c] = Math.min(min[c], points[i]);
      max[c] = Math.max(max[c], points[i]);
    }
  }
  return { min, max };
}
