import type { BandMatrix } from "./band-matrix.ts";
import { findSpan } from "./basis.ts";
import { functionCount } from "./knots.ts";

/**
 * The map from a spline's coefficients to those of the same function on `newKnots` at `newDegree >= degree`. The new
 * space must hold the old one on its own range. This is knot insertion, degree elevation and clamping at once.
 *
 * New coefficient i is the blossom of degree `newDegree` at knots i + 1 to i + newDegree, which is the mean of the old
 * blossom over all choices of `degree` of those knots (Cohen, Lyche and Schumaker's form of the Oslo algorithm).
 */
export function refinementMatrix(
  knots: ArrayLike<number>,
  degree: number,
  newKnots: ArrayLike<number>,
  newDegree: number,
): BandMatrix {
  const width = degree + 1;
  const rows = functionCount(newKnots, newDegree);
  const start = new Int32Array(rows);
  const values = new Float64Array(rows * width);
  let choices = 1;
  for (let k = 1; k <= degree; k++) choices = (choices * (newDegree - degree + k)) / k;

  // Row k sums the Cox-de Boor recurrence to level k over all choices of k of the knots seen so far.
  const sums = new Float64Array(width * width);
  for (let i = 0; i < rows; i++) {
    const span = findSpan(knots, degree, newKnots[i]);
    sums.fill(0)[0] = 1;
    for (let seen = 1; seen <= newDegree; seen++) {
      const knot = newKnots[i + seen];
      for (let level = Math.min(seen, degree); level >= Math.max(1, seen - newDegree + degree); level--) {
        for (let a = 0; a < level; a++) {
          const left = knots[span + 1 + a - level];
          const fraction = (knot - left) / (knots[span + 1 + a] - left);
          const below = sums[(level - 1) * width + a];
          sums[level * width + a] += (1 - fraction) * below;
          sums[level * width + a + 1] += fraction * below;
        }
      }
    }
    start[i] = span - degree;
    for (let a = 0; a < width; a++) values[i * width + a] = sums[degree * width + a] / choices;
  }
  return {
    rows,
    columns: functionCount(knots, degree),
    width,
    start,
    lengths: new Int32Array(rows).fill(width),
    values,
  };
}
