import type { Axis } from "../geometry/types.ts";
import { elementAt } from "./axis.ts";
import { basisFunctions } from "./basis.ts";

/** Row `r` holds `values[r * width + k]` in column `(start[r] + k) % columns`, for k below `lengths[r]`. */
export interface BandMatrix {
  rows: number;
  columns: number;
  width: number;
  start: Int32Array;
  lengths: Int32Array;
  values: Float64Array;
}

/** One row per parameter: the axis' B-splines there, or their derivatives. */
export function collocationMatrix(
  axis: Axis,
  parameters: ArrayLike<number>,
  derivative: boolean | number = false,
): BandMatrix {
  const rows = parameters.length;
  const width = axis.degree + 1;
  const start = new Int32Array(rows);
  const values = new Float64Array(rows * width);
  const basis = new Float64Array(width);
  const slopes = new Float64Array(width);
  for (let row = 0; row < rows; row++) {
    start[row] = axis.first[elementAt(axis, parameters[row])];
    basisFunctions(axis.knots, axis.degree, start[row] + axis.degree, parameters[row], basis, slopes);
    values.set(derivative ? slopes : basis, row * width);
  }
  return { rows, columns: axis.size, width, start, lengths: new Int32Array(rows).fill(width), values };
}

/** Gathers `[row, column, value]` triples, summing repeats. Each row's band is the shortest that wraps round them. */
export function bandMatrixFrom(
  rows: number,
  columns: number,
  forEachEntry: (add: (row: number, column: number, value: number) => void) => void,
): BandMatrix {
  const start = new Int32Array(rows);
  const lengths = new Int32Array(rows);
  const occupied: number[][] = Array.from({ length: rows }, () => []);
  forEachEntry((row, column) => occupied[row].push(column));
  let width = 0;
  occupied.forEach((list, row) => {
    if (list.length === 0) return;
    list.sort((a, b) => a - b);
    let widestGap = list[0] + columns - list[list.length - 1];
    start[row] = list[0];
    for (let k = 1; k < list.length; k++) {
      if (list[k] - list[k - 1] > widestGap) [widestGap, start[row]] = [list[k] - list[k - 1], list[k]];
    }
    lengths[row] = columns - widestGap + 1;
    width = Math.max(width, lengths[row]);
  });
  const values = new Float64Array(rows * width);
  forEachEntry((row, column, value) => {
    values[row * width + ((column - start[row] + columns) % columns)] += value;
  });
  return { rows, columns, width, start, lengths, values };
}

export function transpose({ rows, columns, width, start, lengths, values }: BandMatrix): BandMatrix {
  return bandMatrixFrom(columns, rows, (add) => {
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < lengths[row]; k++) add((start[row] + k) % columns, row, values[row * width + k]);
    }
  });
}

/**
 * One pass of sum factorisation: multiplies along one direction of an array whose first direction runs fastest.
 * `shape` is the input's; the output has `matrix.rows` along `direction`. The two must not overlap.
 */
export function applyAlong(
  matrix: BandMatrix,
  direction: number,
  shape: readonly number[],
  input: Float64Array,
  output: Float64Array,
  accumulate = false,
): void {
  let inner = 1;
  let outer = 1;
  for (let k = 0; k < shape.length; k++) {
    if (k < direction) inner *= shape[k];
    if (k > direction) outer *= shape[k];
  }
  if (!accumulate) output.fill(0, 0, inner * matrix.rows * outer);
  if (inner === 1) addAlongLines(matrix, outer, input, output);
  else addAcrossLines(matrix, inner, outer, input, output);
}

/** Four lines at a time, so that each matrix entry is read once for four products. */
function addAlongLines(matrix: BandMatrix, lines: number, input: Float64Array, output: Float64Array): void {
  const { rows, columns, width, start, lengths, values } = matrix;
  let line = 0;
  for (; line + 4 <= lines; line += 4) {
    const from = line * columns;
    for (let row = 0, to = line * rows; row < rows; row++, to++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      let column = start[row];
      for (let k = row * width, end = k + lengths[row]; k < end; k++, column++) {
        if (column >= columns) column -= columns;
        const value = values[k];
        const at = from + column;
        a += value * input[at];
        b += value * input[at + columns];
        c += value * input[at + 2 * columns];
        d += value * input[at + 3 * columns];
      }
      output[to] += a;
      output[to + rows] += b;
      output[to + 2 * rows] += c;
      output[to + 3 * rows] += d;
    }
  }
  for (; line < lines; line++) {
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      let column = start[row];
      for (let k = row * width, end = k + lengths[row]; k < end; k++, column++) {
        if (column >= columns) column -= columns;
        sum += values[k] * input[line * columns + column];
      }
      output[line * rows + row] += sum;
    }
  }
}

/** Four matrix entries at a time, so that each output is written once for four products. */
function addAcrossLines(
  matrix: BandMatrix,
  inner: number,
  outer: number,
  input: Float64Array,
  output: Float64Array,
): void {
  const { rows, columns, width, start, lengths, values } = matrix;
  for (let block = 0; block < outer; block++) {
    const from = block * columns * inner;
    for (let row = 0; row < rows; row++) {
      const to = (block * rows + row) * inner;
      const length = lengths[row];
      const column = start[row];
      for (let k = 0; k < length; k += 4) {
        const entry = row * width + k;
        const a = values[entry];
        const b = k + 1 < length ? values[entry + 1] : 0;
        const c = k + 2 < length ? values[entry + 2] : 0;
        const d = k + 3 < length ? values[entry + 3] : 0;
        const atA = from + ((column + k) % columns) * inner;
        const atB = k + 1 < length ? from + ((column + k + 1) % columns) * inner : atA;
        const atC = k + 2 < length ? from + ((column + k + 2) % columns) * inner : atA;
        const atD = k + 3 < length ? from + ((column + k + 3) % columns) * inner : atA;
        for (let i = 0; i < inner; i++) {
          output[to + i] += a * input[atA + i] + b * input[atB + i] + c * input[atC + i] + d * input[atD + i];
        }
      }
    }
  }
}
