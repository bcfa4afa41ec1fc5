import { basisFunctions, findSpan } from "./basis.ts";

/** A linear map whose output `i` is the sum over `a < width` of `factors[i width + a] input[first[i] + a]`. */
export interface Stencil {
  width: number;
  first: Int32Array;
  factors: Float64Array;
}

/** The maps from a spline's coefficients to its values and its derivatives at the parameters. */
export function samplingStencils(
  knots: ArrayLike<number>,
  degree: number,
  parameters: ArrayLike<number>,
): [values: Stencil, derivatives: Stencil] {
  const width = degree + 1;
  const first = new Int32Array(parameters.length);
  const values = new Float64Array(first.length * width);
  const derivatives = new Float64Array(first.length * width);
  const rowValues = new Float64Array(width);
  const rowDerivatives = new Float64Array(width);
  for (let i = 0; i < first.length; i++) {
    const span = findSpan(knots, degree, parameters[i]);
    basisFunctions(knots, degree, span, parameters[i], rowValues, rowDerivatives);
    first[i] = span - degree;
    values.set(rowValues, i * width);
    derivatives.set(rowDerivatives, i * width);
  }
  return [
    { width, first, factors: values },
    { width, first, factors: derivatives },
  ];
}

/** Applies a stencil along one direction of a tensor whose first direction runs fastest. */
export function applyStencil(stencil: Stencil, direction: number, shape: number[], input: Float64Array): Float64Array {
  const { width, first, factors } = stencil;
  const rows = first.length;
  const stride = shape.slice(0, direction).reduce((product, size) => product * size, 1);
  const blockSize = stride * shape[direction];
  const output = new Float64Array((input.length / shape[direction]) * rows);
  for (let block = 0, target = 0; block < input.length; block += blockSize) {
    for (let row = 0; row < rows; row++) {
      const start = block + first[row] * stride;
      for (let i = 0; i < stride; i++) {
        let sum = 0;
        for (let a = 0; a < width; a++) sum += factors[row * width + a] * input[start + a * stride + i];
        output[target++] = sum;
      }
    }
  }
  return output;
}
