import { dot } from "../geometry/vector.ts";

const RANK_TOLERANCE = 1e-11;
const MOST_SWEEPS = 30;

/** A unit right singular vector, and the matrix times it. */
export interface SingularPair {
  vector: number[];
  image: number[];
}

/** The singular value decomposition, by one-sided Jacobi rotations. */
export function singularPairs(matrix: number[][]): SingularPair[] {
  const pairs = matrix[0].map((_, j, row) => ({
    vector: row.map((_, i) => Number(i === j)),
    image: matrix.map((other) => other[j]),
  }));
  for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
    changed = false;
    for (const [j, p] of pairs.entries()) {
      for (const q of pairs.slice(j + 1)) {
        const [pp, qq, pq] = [dot(p.image, p.image), dot(q.image, q.image), dot(p.image, q.image)];
        if (!(Math.abs(pq) > 1e-15 * Math.sqrt(pp * qq) + 1e-30 * (pp + qq))) continue;
        changed = true;
        const angle = Math.atan((2 * pq) / (pp - qq)) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const key of ["vector", "image"] as const) {
          const [a, b] = [p[key], q[key]];
          for (let i = 0; i < a.length; i++) {
            const first = a[i];
            a[i] = c * first + s * b[i];
            b[i] = c * b[i] - s * first;
          }
        }
      }
    }
  }
  return pairs;
}

/** Scales each row to a largest entry of 1. */
function rowScales(matrix: number[][]): number[] {
  return matrix.map((row) => Math.max(...row.map(Math.abs)) || 1);
}

function split(matrix: number[][], tolerance: number): { regular: SingularPair[]; vanishing: SingularPair[] } {
  const scales = rowScales(matrix);
  const pairs = singularPairs(matrix.map((row, i) => row.map((value) => value / scales[i])));
  const isRegular = ({ image }: SingularPair) => Math.hypot(...image) > tolerance;
  return { regular: pairs.filter(isRegular), vanishing: pairs.filter((pair) => !isRegular(pair)) };
}

/** An orthonormal basis of the vectors that every row is orthogonal to. */
export function nullSpace(matrix: number[][], tolerance = RANK_TOLERANCE): number[][] {
  return split(matrix, tolerance).vanishing.map(({ vector }) => vector);
}

/** The shortest x that brings `matrix` x nearest to `rightSide`, with all rows weighted alike. */
export function leastSquares(matrix: number[][], rightSide: number[]): number[] {
  const scaled = rowScales(matrix).map((scale, i) => rightSide[i] / scale);
  const x = matrix[0].map(() => 0);
  for (const { vector, image } of split(matrix, RANK_TOLERANCE).regular) {
    const coefficient = dot(image, scaled) / dot(image, image);
    vector.forEach((value, i) => (x[i] += coefficient * value));
  }
  return x;
}
