import { LIMITS } from "../limits.ts";
import { clampedAxis } from "../spline/axis.ts";
import { type BandMatrix, collocationMatrix } from "../spline/band-matrix.ts";
import { basisFunctions, findSpan } from "../spline/basis.ts";
import { multipliedAlong, netShape, tensorIndices, weightedCoordinate } from "./patch.ts";
import type { Patch } from "./types.ts";
import { product, range } from "./vector.ts";

export interface PatchPoint {
  position: number[];
  /** By direction, then coordinate. */
  tangents: number[][];
  weight: number;
}

/** The geometry on a tensor grid of points, the first direction fastest. */
export interface GeometrySamples {
  /** By coordinate, then point. */
  position: Float64Array[];
  /** By direction, coordinate and point. */
  tangents: Float64Array[][];
  weight: Float64Array;
  /** By direction, then point. */
  weightGradient: Float64Array[];
}

/** Evaluates patches at single points without allocating. Results are padded with zeros to three dimensions. */
export class PatchEvaluator {
  readonly position = new Float64Array(3);
  /** Coordinate c of the tangent along direction k is at `3 k + c`. */
  readonly tangents = new Float64Array(9);
  weight = 1;

  private readonly values = range(3).map(() => new Float64Array(LIMITS.degree + 1));
  private readonly slopes = range(3).map(() => new Float64Array(LIMITS.degree + 1));
  private readonly widths = new Int32Array(3);
  private readonly strides = new Int32Array(3);
  /** The homogeneous point (x, y, z, w), then its derivative along each direction. */
  private readonly sums = new Float64Array(16);

  /** `spans` chooses the knot span in each direction, which settles the tangents on a crease. */
  evaluate(patch: Patch, parameters: ArrayLike<number>, spans?: ArrayLike<number>): void {
    const { points, weights, physicalDimension } = patch;
    const { values, slopes, widths, strides, sums } = this;
    const corner = this.prepareBasis(patch, parameters, spans);
    sums.fill(0);
    for (let l = 0; l < widths[2]; l++) {
      for (let j = 0; j < widths[1]; j++) {
        const row = corner + j * strides[1] + l * strides[2];
        const across = values[1][j] * values[2][l];
        const acrossV = slopes[1][j] * values[2][l];
        const acrossW = values[1][j] * slopes[2][l];
        for (let c = 0; c <= physicalDimension; c++) {
          const isWeight = c === physicalDimension;
          let value = 0;
          let slope = 0;
          for (let i = 0; i < widths[0]; i++) {
            const term = weights[row + i] * (isWeight ? 1 : points[(row + i) * physicalDimension + c] - points[c]);
            value += values[0][i] * term;
            slope += slopes[0][i] * term;
          }
          const slot = isWeight ? 3 : c;
          sums[slot] += value * across;
          sums[4 + slot] += slope * across;
          sums[8 + slot] += value * acrossV;
          sums[12 + slot] += value * acrossW;
        }
      }
    }
    const weight = (this.weight = sums[3]);
    for (let c = 0; c < 3; c++) {
      const offset = sums[c] / weight;
      this.position[c] = c < physicalDimension ? points[c] + offset : 0;
      for (let k = 0; k < 3; k++) this.tangents[3 * k + c] = (sums[4 * k + 4 + c] - offset * sums[4 * k + 7]) / weight;
    }
  }

  /** Returns the index of the first control point that counts. */
  private prepareBasis(patch: Patch, parameters: ArrayLike<number>, spans?: ArrayLike<number>): number {
    let corner = 0;
    for (let k = 0, stride = 1; k < 3; k++) {
      this.strides[k] = stride;
      if (k >= patch.degrees.length) {
        this.widths[k] = this.values[k][0] = 1;
        this.slopes[k][0] = 0;
        continue;
      }
      const degree = patch.degrees[k];
      const knots = patch.knots[k];
      const span = spans ? spans[k] : findSpan(knots, degree, parameters[k]);
      basisFunctions(knots, degree, span, parameters[k], this.values[k], this.slopes[k]);
      this.widths[k] = degree + 1;
      corner += (span - degree) * stride;
      stride *= knots.length - degree - 1;
    }
    return corner;
  }
}

let sharedEvaluator: PatchEvaluator | undefined;

export function evaluatePatch(patch: Patch, parameters: ArrayLike<number>): PatchPoint {
  const evaluator = (sharedEvaluator ??= new PatchEvaluator());
  evaluator.evaluate(patch, parameters);
  const vector = (source: Float64Array, start: number): number[] => {
    const result = [];
    for (let c = 0; c < patch.physicalDimension; c++) result.push(source[start + c]);
    return result;
  };
  return {
    position: vector(evaluator.position, 0),
    tangents: patch.degrees.map((_, k) => vector(evaluator.tangents, 3 * k)),
    weight: evaluator.weight,
  };
}

/** The value and derivative matrices of one direction, cut down to the columns in `support` that they read. */
function sampling(patch: Patch, direction: number, parameters: ArrayLike<number>) {
  const axis = clampedAxis(patch.knots[direction], patch.degrees[direction]);
  const [values, derivatives] = [false, true].map((derivative) => collocationMatrix(axis, parameters, derivative));
  const lowest = values.start.reduce((a, b) => Math.min(a, b), values.start[0] ?? 0);
  const columns = values.start.reduce((a, b) => Math.max(a, b), lowest) - lowest + values.width;
  const start = values.start.map((column) => column - lowest);
  const narrow = (matrix: BandMatrix): BandMatrix => ({ ...matrix, start, columns });
  return { values: narrow(values), derivatives: narrow(derivatives), support: range(columns, lowest) };
}

/** Evaluates a patch by sum factorisation. Only the control points under the grid are read, so slabs are cheap. */
export function sampleGeometry(patch: Patch, parameters: ArrayLike<number>[]): GeometrySamples {
  const directions = parameters.map((list, k) => sampling(patch, k, list));
  const supports = directions.map(({ support }) => support);
  const chosen = tensorIndices(netShape(patch), supports);
  const count = product(parameters.map((list) => list.length));
  // The direction that grows most goes last, which keeps the arrays in between small.
  const growth = (k: number): number => parameters[k].length / supports[k].length;
  const order = range(parameters.length).sort((a, b) => growth(a) - growth(b));

  const interpolate = (value: Float64Array): { value: Float64Array; gradient: Float64Array[] } => {
    const shape = supports.map((support) => support.length);
    const gradient: Float64Array[] = [];
    for (const [step, k] of order.entries()) {
      const { values, derivatives } = directions[k];
      for (const done of order.slice(0, step)) gradient[done] = multipliedAlong(values, k, shape, gradient[done]);
      gradient[k] = multipliedAlong(derivatives, k, shape, value);
      value = multipliedAlong(values, k, shape, value);
      shape[k] = parameters[k].length;
    }
    return { value, gradient };
  };

  const weights = new Float64Array(chosen.length).map((_, i) => patch.weights[chosen[i]]);
  const rational = weights.some((weight) => weight !== 1);
  const { value: weight, gradient: weightGradient } = rational
    ? interpolate(weights)
    : { value: new Float64Array(count).fill(1), gradient: parameters.map(() => new Float64Array(count)) };
  const position: Float64Array[] = [];
  const tangents: Float64Array[][] = parameters.map(() => []);
  for (let c = 0; c < patch.physicalDimension; c++) {
    const { value, gradient } = interpolate(weightedCoordinate(patch, c, chosen));
    if (rational) divideByWeight(value, gradient, weight, weightGradient);
    const origin = patch.points[c];
    for (let i = 0; i < count; i++) value[i] += origin;
    position.push(value);
    gradient.forEach((slope, k) => tangents[k].push(slope));
  }
  return { position, tangents, weight, weightGradient };
}

/** The quotient rule, in place. */
function divideByWeight(
  value: Float64Array,
  gradient: Float64Array[],
  weight: Float64Array,
  weightGradient: Float64Array[],
): void {
  for (let i = 0; i < value.length; i++) value[i] /= weight[i];
  for (let k = 0; k < gradient.length; k++) {
    const slope = gradient[k];
    const weightSlope = weightGradient[k];
    for (let i = 0; i < value.length; i++) slope[i] = (slope[i] - value[i] * weightSlope[i]) / weight[i];
  }
}
