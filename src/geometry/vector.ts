export function product(factors: number[]): number {
  return factors.reduce((result, factor) => result * factor, 1);
}

/** The integers from `start` on. */
export function range(count: number, start = 0): number[] {
  return Array.from({ length: count }, (_, i) => start + i);
}

export function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, c) => sum + value * b[c], 0);
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let c = 0; c < a.length; c++) sum += (a[c] - b[c]) ** 2;
  return Math.sqrt(sum);
}

/** A point as messages show it. */
export function formatPoint(point: ArrayLike<number>): string {
  const largest = Math.max(...Array.from(point, Math.abs));
  const rounded = Array.from(point, (value) => (Math.abs(value) < 1e-12 * largest ? 0 : Number(value.toPrecision(6))));
  return `(${rounded.join(", ")})`;
}
