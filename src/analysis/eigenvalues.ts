import { MorphigaError } from "../errors.ts";

export interface Complex {
  re: number;
  im: number;
}

const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
const subtract = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
const multiply = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});
const scale = (a: Complex, factor: number): Complex => ({ re: a.re * factor, im: a.im * factor });
const conjugate = (a: Complex): Complex => ({ re: a.re, im: -a.im });
export const modulus = (a: Complex): number => Math.hypot(a.re, a.im);

function squareRoot(a: Complex): Complex {
  const large = Math.sqrt((modulus(a) + Math.abs(a.re)) / 2);
  const small = large === 0 ? 0 : a.im / (2 * large);
  return a.re >= 0 ? { re: large, im: small } : { re: small, im: large };
}

/** A similar matrix whose rows and columns have like sizes, so that the species' units cost no accuracy. */
function balanced(matrix: number[][]): number[][] {
  const a = matrix.map((row) => [...row]);
  for (let sweep = 0; sweep < 8; sweep++) {
    a.forEach((row, i) => {
      const across = row.reduce((sum, value, j) => (j === i ? sum : sum + Math.abs(value)), 0);
      const down = a.reduce((sum, other, j) => (j === i ? sum : sum + Math.abs(other[i])), 0);
      // If either is empty the diagonal entry is an eigenvalue, and the other has no effect on the rest.
      const factor = across > 0 && down > 0 ? 2 ** Math.round((Math.log2(across) - Math.log2(down)) / 2) : 0;
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        row[j] = factor && row[j] / factor;
        a[j][i] *= factor;
      }
    });
  }
  return a;
}

/** Applies to rows and columns k and k + 1 of the block [low, high] the similarity that turns (x, y) into (r, 0). */
function rotate(a: Complex[][], k: number, x: Complex, y: Complex, low: number, high: number): void {
  if (modulus(y) === 0) return;
  const length = Math.hypot(modulus(x), modulus(y));
  const [c, s] = [scale(x, 1 / length), scale(y, 1 / length)];
  const [cBar, sBar] = [conjugate(c), conjugate(s)];
  for (let j = low; j <= high; j++) {
    const [p, q] = [a[k][j], a[k + 1][j]];
    a[k][j] = add(multiply(cBar, p), multiply(sBar, q));
    a[k + 1][j] = subtract(multiply(c, q), multiply(s, p));
  }
  for (let i = low; i <= high; i++) {
    const [p, q] = [a[i][k], a[i][k + 1]];
    a[i][k] = add(multiply(p, c), multiply(q, s));
    a[i][k + 1] = subtract(multiply(q, cBar), multiply(p, sBar));
  }
}

/** Rotates entry (k + 1, column) away. What rounding leaves of it would otherwise grow from sweep to sweep. */
function eliminate(a: Complex[][], k: number, column: number, low: number, high: number): void {
  rotate(a, k, a[k][column], a[k + 1][column], low, high);
  a[k + 1][column] = { re: 0, im: 0 };
}

/** The eigenvalue of the trailing 2 by 2 block that is nearer to its last entry. */
function wilkinsonShift(a: Complex[][], k: number): Complex {
  const half = scale(subtract(a[k - 1][k - 1], a[k][k]), 0.5);
  const root = squareRoot(add(multiply(half, half), multiply(a[k - 1][k], a[k][k - 1])));
  const [first, second] = [add(half, root), subtract(half, root)];
  return add(a[k][k], modulus(first) < modulus(second) ? first : second);
}

const MOST_ITERATIONS = 500;
/** A repeated real eigenvalue splits by about the square root of the rounding error. */
const REAL_WITHIN = 1e-7;

/** Of a small finite matrix, by the shifted QR algorithm, in falling order of the real part. */
export function eigenvalues(matrix: number[][]): Complex[] {
  const n = matrix.length;
  const real = balanced(matrix);
  const size = 2 ** Math.ceil(Math.log2(Math.max(...real.flat().map(Math.abs)) || 1));
  const a = real.map((row) => row.map((value) => ({ re: value / size, im: 0 })));
  for (let j = 0; j < n - 2; j++) for (let k = n - 2; k > j; k--) eliminate(a, k, j, 0, n - 1);

  const negligible = (k: number) =>
    modulus(a[k][k - 1]) <= Number.EPSILON * (modulus(a[k][k]) + modulus(a[k - 1][k - 1]) + 1e-3);
  for (let high = n - 1, iterations = 0; high > 0;) {
    let low = high;
    while (low > 0 && !negligible(low)) low--;
    if (low > 0) a[low][low - 1] = { re: 0, im: 0 };
    if (low === high) {
      [high, iterations] = [high - 1, 0];
      continue;
    }
    if (++iterations > MOST_ITERATIONS) throw new MorphigaError("The eigenvalues of the reaction did not converge.");
    // Now and then an arbitrary shift breaks the cycles that symmetric patterns of entries cause.
    const kick = scale({ re: Math.cos(iterations), im: Math.sin(iterations) }, modulus(a[high][high - 1]));
    const shift = iterations % 10 === 0 ? add(a[high][high], kick) : wilkinsonShift(a, high);
    rotate(a, low, subtract(a[low][low], shift), a[low + 1][low], low, high);
    for (let k = low + 1; k < high; k++) eliminate(a, k, k - 1, low, high);
  }
  const values = a.map((row, i) => {
    const { re, im } = row[i];
    return { re: re * size, im: Math.abs(im) <= REAL_WITHIN * Math.abs(re) + 1e-14 ? 0 : im * size };
  });
  return values.sort((p, q) => q.re - p.re);
}
