import fc from "fast-check";
import { expect, test } from "vitest";
import { differentiate } from "../../src/expression/differentiate.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { FUNCTIONS } from "../../src/expression/functions.ts";
import { isZero } from "../../src/expression/inspect.ts";
import { formulas, parse, scopeOf, values } from "./formulas.ts";

const U = { kind: "species", index: 0 } as const;

function expectSlope(text: string, point) {
  const h = 1e-6;
  const at = (shift: number) => evaluate(parse(text), scopeOf({ ...point, u: point.u + shift }));
  const difference = (8 * (at(h) - at(-h)) - at(2 * h) + at(-2 * h)) / (12 * h);
  const slope = evaluate(differentiate(parse(text), U), scopeOf(point));
  expect(Math.abs(slope - difference), text).toBeLessThan(1e-6 * (1 + Math.abs(slope) + Math.abs(at(0))));
}

test("each function's derivative matches a difference quotient", () => {
  const point = { x: 0, y: 0, t: 0, u: 0.6, v: 0.3, a: 2.5 };
  for (const [name, { arity }] of FUNCTIONS) {
    const operands = [name === "acosh" ? "3*u" : "u^2", "u + v", "u"].slice(0, arity[0]);
    expectSlope(`${name}(${operands})`, point);
    expectSlope(`${name}(${operands.toReversed()})`, point);
  }
  for (const text of ["v/(1 + u)", "u^a", "a^u", "u > v ? u^3 : u"]) expectSlope(text, point);
});

test("so do the derivatives of generated formulas", () => {
  const property = fc.property(formulas(true), values, ({ text }, point) => expectSlope(text, point));
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("a power with a parameter for exponent has a slope at zero and below", () => {
  const slope = (u: number, a: number) => evaluate(differentiate(parse("u^a"), U), { species: [u], parameters: [a] });
  expect([slope(0, 2), slope(0, 1), slope(0, 0), slope(-2, 3)]).toEqual([0, 1, 0, 12]);
  expect(isZero(differentiate(parse("sqrt(v)*log(x)"), U))).toBe(true);
});
