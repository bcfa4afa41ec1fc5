import { binary, number, unary } from "./build.ts";
import type { BinaryOperator, Expression, UnaryOperator } from "./tree.ts";

export interface MathFunction {
  /** The least and the greatest number of arguments. */
  arity: [number, number];
  build(operands: Expression[]): Expression;
}

const one = (operator: UnaryOperator): MathFunction => ({ arity: [1, 1], build: ([a]) => unary(operator, a) });

const chain = (operator: BinaryOperator, most = 2): MathFunction => ({
  arity: [2, most],
  build: (operands) => operands.reduce((a, b) => binary(operator, a, b)),
});

function clamp([value, low, high]: Expression[]): Expression {
  return binary("min", binary("max", value, low), high);
}

function smoothstep([low, high, value]: Expression[]): Expression {
  const s = clamp([binary("/", binary("-", value, low), binary("-", high, low)), number(0), number(1)]);
  return binary("*", binary("*", s, s), binary("-", number(3), binary("*", number(2), s)));
}

function hypot(operands: Expression[]): Expression {
  const squares = operands.map((a) => binary("*", a, a));
  return unary("sqrt", chain("+").build(squares));
}

// prettier-ignore
const PLAIN: UnaryOperator[] = [
  "abs", "sign", "floor", "ceil", "round", "sqrt", "cbrt", "exp", "log", "log2", "log10", "erf",
  "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
];

/** All but `random`, which the parser numbers. */
export const FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map<string, MathFunction>([
  ...PLAIN.map((name): [string, MathFunction] => [name, one(name)]),
  ["ln", one("log")],
  ["sech", { arity: [1, 1], build: ([a]) => binary("/", number(1), unary("cosh", a)) }],
  ["pow", chain("^")],
  ["mod", chain("mod")],
  ["atan2", chain("atan2")],
  ["min", chain("min", Infinity)],
  ["max", chain("max", Infinity)],
  ["hypot", { arity: [2, Infinity], build: hypot }],
  ["clamp", { arity: [3, 3], build: clamp }],
  ["smoothstep", { arity: [3, 3], build: smoothstep }],
  ["step", { arity: [1, 2], build: ([a, b]) => (b ? binary(">=", b, a) : binary(">=", a, number(0))) }],
]);

export function isFunctionName(name: string): boolean {
  return name === "random" || FUNCTIONS.has(name);
}
