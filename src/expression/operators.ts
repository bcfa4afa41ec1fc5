import type { BinaryOperator, UnaryOperator } from "./tree.ts";

/** Multipliers of the 32-bit mixing function, and the offset that keeps point 0 off its fixed point. */
export const HASH = { first: 0x85ebca6b, second: 0xc2b2ae35, offset: 0x9e3779b9 } as const;

export function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), HASH.first);
  bits = Math.imul(bits ^ (bits >>> 13), HASH.second);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Has 24 bits, so that f32 holds it exactly. */
function random(stream: number, point: number): number {
  return (mix(mix((point + HASH.offset) | 0) ^ stream) >>> 8) / 2 ** 24;
}

function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  // The terms of this series all have one sign, so nothing cancels.
  let sum = x;
  for (let n = 3, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n += 2) {
    term *= (2 * x * x) / n;
    sum += term;
  }
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum));
}

function mod(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

/** The functions that `Math` lacks or defines otherwise. */
export const helpers = {
  random,
  erf,
  mod,
  round: (x: number): number => Math.sign(x) * Math.round(Math.abs(x)),
  // Adding 0 drops the sign of a zero, which a GPU need not keep.
  atan2: (y: number, x: number): number => Math.atan2(y + 0, x + 0),
};

export function applyUnary(operator: UnaryOperator, a: number): number {
  if (operator === "negate") return -a;
  if (operator === "not") return a === 0 ? 1 : 0;
  return operator === "erf" || operator === "round" ? helpers[operator](a) : Math[operator](a);
}

export const BINARY: Record<BinaryOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": Math.pow,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "&&": (a, b) => Number(a !== 0 && b !== 0),
  "||": (a, b) => Number(a !== 0 || b !== 0),
  min: Math.min,
  max: Math.max,
  mod,
  atan2: helpers.atan2,
};

export function isComparison(operator: string): boolean {
  return ["<", "<=", ">", ">=", "==", "!="].includes(operator);
}
