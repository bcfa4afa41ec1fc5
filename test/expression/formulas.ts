import fc from "fast-check";
import { parseExpression } from "../../src/expression/parse.ts";
import { Symbols } from "../../src/expression/symbols.ts";

export const SYMBOLS = new Symbols([
  ["x", { kind: "coordinate", axis: 0 }],
  ["y", { kind: "coordinate", axis: 1 }],
  ["t", { kind: "time" }],
  ["u", { kind: "species", index: 0 }],
  ["v", { kind: "species", index: 1 }],
  ["a", { kind: "parameter", index: 0 }],
  ["gamma", { kind: "parameter", index: 1 }],
  ["μ", { kind: "parameter", index: 2 }],
  ["d", { kind: "parameter", index: 3 }],
]);

export const parse = (text: string, seed = "") => parseExpression(text, SYMBOLS, seed);

export type Values = Record<"x" | "y" | "t" | "u" | "v" | "a", number>;

export const scopeOf = ({ x, y, t, u, v, a }: Values) => ({
  position: [x, y],
  time: t,
  species: [u, v],
  parameters: [a],
});

const eighths = fc.integer({ min: -24, max: 24 }).map((n) => n / 8 + 1 / 1024);
export const values = fc.record({ x: eighths, y: eighths, t: eighths, u: eighths, v: eighths, a: eighths });

/** Text with as few brackets as precedence allows, beside its meaning, which owes nothing to the parser. */
export interface Formula {
  text: string;
  precedence: number;
  at(values: Values): number;
}

const [CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const within = (f: Formula, precedence: number) => (f.precedence < precedence ? `(${f.text})` : f.text);

type Operator = [string, number, (a: number, b: number) => number];
const ARITHMETIC: Operator[] = [
  ["+", SUM, (a, b) => a + b],
  ["-", SUM, (a, b) => a - b],
  ["*", PRODUCT, (a, b) => a * b],
];
const LOGIC: Operator[] = [
  ["/", PRODUCT, (a, b) => a / b],
  ["<", COMPARISON, (a, b) => +(a < b)],
  [">=", COMPARISON, (a, b) => +(a >= b)],
  ["==", COMPARISON, (a, b) => +(a === b)],
  ["!=", COMPARISON, (a, b) => +(a !== b)],
  ["&&", AND, (a, b) => +(a !== 0 && b !== 0)],
  ["||", OR, (a, b) => +(a !== 0 || b !== 0)],
];

/** `smooth` formulas have no jumps or poles, so that rounding cannot change their value much. */
export function formulas(smooth: boolean): fc.Arbitrary<Formula> {
  const leaf = fc.oneof(
    fc.constantFrom("x", "y", "t", "u", "v", "a").map((text) => ({ text, precedence: ATOM, at: (s) => s[text] })),
    fc.constantFrom(0, 1, 2, 0.75, 3).map((value) => ({ text: `${value}`, precedence: ATOM, at: () => value })),
  );
  const functions = smooth ? ["sin", "cos", "tanh", "atan"] : ["sin", "exp", "sqrt", "log", "abs", "floor", "sign"];
  return fc.letrec<{ any: Formula }>((tie) => {
    const any = tie("any");
    const operators = fc.constantFrom(...ARITHMETIC, ...(smooth ? [] : LOGIC));
    const infix = fc.tuple(operators, any, any).map(([[symbol, precedence, apply], p, q]) => ({
      text: `${within(p, precedence + +(precedence === COMPARISON))} ${symbol} ${within(q, precedence + 1)}`,
      precedence,
      at: (s) => apply(p.at(s), q.at(s)),
    }));
    const negative = any.map((p) => ({ text: `-${within(p, SIGN)}`, precedence: SIGN, at: (s) => -p.at(s) }));
    const square = fc.tuple(any, fc.constantFrom("^2", "**2", "²")).map(([p, power]) => ({
      text: within(p, ATOM) + power,
      precedence: POWER,
      at: (s) => p.at(s) * p.at(s),
    }));
    const call = fc.tuple(fc.constantFrom(...functions), any).map(([name, p]) => ({
      text: `${name}(${p.text})`,
      precedence: ATOM,
      at: (s) => Math[name](p.at(s)),
    }));
    const choice = fc.tuple(any, any, any).map(([c, p, q]) => ({
      text: `${within(c, OR)} ? ${p.text} : ${q.text}`,
      precedence: CHOICE,
      at: (s) => (c.at(s) !== 0 ? p.at(s) : q.at(s)),
    }));
    const kinds = [infix, infix, infix, negative, square, call, ...(smooth ? [] : [choice])];
    return { any: fc.oneof({ maxDepth: 4, depthSize: "large" }, leaf, ...kinds) };
  }).any;
}
