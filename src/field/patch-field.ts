import type { Axis, Space } from "../geometry/types.ts";
import { applyAlong, type BandMatrix, collocationMatrix } from "../spline/band-matrix.ts";
import { basisFunctions, findSpan } from "../spline/basis.ts";

/** Applies one matrix along each direction, the last first: that is the one that a slab makes short. */
export function applyTensor(matrices: readonly BandMatrix[], input: Float64Array): Float64Array {
  const shape = matrices.map(({ columns }) => columns);
  let values = input;
  for (const direction of [...shape.keys()].reverse()) {
    const output = new Float64Array((values.length / shape[direction]) * matrices[direction].rows);
    applyAlong(matrices[direction], direction, shape, values, output, true);
    shape[direction] = matrices[direction].rows;
    values = output;
  }
  return values;
}

/** The B-splines of one axis that do not vanish at a parameter. Without an axis, the single function 1. */
class LocalBasis {
  readonly values: Float64Array;
  /** What each function adds to an index into the patch. */
  readonly offsets: Int32Array;
  readonly #axis: Axis | undefined;
  readonly #stride: number;
  #span = -1;

  constructor(axis: Axis | undefined, stride: number) {
    this.#axis = axis;
    this.#stride = stride;
    this.values = new Float64Array((axis?.degree ?? 0) + 1).fill(1);
    this.offsets = new Int32Array(this.values.length);
  }

  moveTo(parameter: number): void {
    const { knots, degree, size } = this.#axis!;
    if (this.#span < 0 || parameter < knots[this.#span] || parameter >= knots[this.#span + 1]) {
      this.#span = findSpan(knots, degree, parameter);
      for (let a = 0; a <= degree; a++) this.offsets[a] = ((this.#span - degree + a) % size) * this.#stride;
    }
    basisFunctions(knots, degree, this.#span, parameter, this.values);
  }
}

/** A field on one patch: sum_i u_i w_i N_i / W. */
export class PatchField {
  readonly axes: readonly Axis[];
  /** u_i w_i, in the patch's own numbering. */
  readonly numerator: Float64Array;
  /** Absent where all are 1. */
  readonly weights: Float64Array | undefined;
  readonly #bases: LocalBasis[];

  constructor(space: Space, patch: number, coefficients: Float64Array) {
    const { axes, offset, size } = space.patches[patch];
    this.axes = axes;
    this.weights = space.rational ? space.weights.subarray(offset, offset + size) : undefined;
    this.numerator = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      this.numerator[i] = coefficients[space.numbering[offset + i]] * space.weights[offset + i];
    }
    const strides = [1, axes[0].size, axes[0].size * (axes[1]?.size ?? 1)];
    this.#bases = strides.map((stride, k) => new LocalBasis(axes[k], stride));
  }

  /** At the parameters that start at index `from`. */
  at(parameters: ArrayLike<number>, from = 0): number {
    const { numerator, weights } = this;
    for (let k = 0; k < this.axes.length; k++) this.#bases[k].moveTo(parameters[from + k]);
    const { values, offsets } = this.#bases[0];
    const second = this.#bases[1];
    const third = this.#bases[2];
    let sum = 0;
    let weight = 0;
    for (let c = 0; c < third.values.length; c++) {
      for (let b = 0; b < second.values.length; b++) {
        const line = third.offsets[c] + second.offsets[b];
        let lineSum = 0;
        let lineWeight = 0;
        for (let a = 0; a < values.length; a++) {
          lineSum += values[a] * numerator[line + offsets[a]];
          if (weights) lineWeight += values[a] * weights[line + offsets[a]];
        }
        const factor = third.values[c] * second.values[b];
        sum += factor * lineSum;
        weight += factor * lineWeight;
      }
    }
    return weights ? sum / weight : sum;
  }

  onGrid(grid: readonly ArrayLike<number>[]): Float64Array {
    const matrices = this.axes.map((axis, k) => collocationMatrix(axis, grid[k]));
    const values = applyTensor(matrices, this.numerator);
    if (!this.weights) return values;
    const weight = applyTensor(matrices, this.weights);
    for (let i = 0; i < values.length; i++) values[i] /= weight[i];
    return values;
  }
}

export function patchFields(space: Space, coefficients: Float64Array): PatchField[] {
  return space.patches.map((_, patch) => new PatchField(space, patch, coefficients));
}
