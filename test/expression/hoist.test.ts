import fc from "fast-check";
import { expect, test } from "vitest";
import { withOperands, number } from "../../src/expression/build.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { HostConstants } from "../../src/expression/hoist.ts";
import { fold } from "../../src/expression/tape.ts";
import { formulas, parse, scopeOf, values, type Values } from "./formulas.ts";

/** The split tree's value, with every operation rounded by `round`. */
function splitValue(text: string, point: Values, origin: number[], reference: number, round = Math.fround): number {
  const constants = new HostConstants(origin);
  const tree = constants.split(parse(text));
  const slots = new Float64Array(constants.count + 2);
  constants.evaluate([point.a], reference, slots, 2);
  const local = { ...point, x: point.x - origin[0], y: point.y - origin[1], t: point.t - reference };
  const scope = { ...scopeOf(local), parameters: slots.subarray(2) };
  return fold<number>([tree], (node, operands) => round(evaluate(withOperands(node, operands.map(number)), scope)))[0];
}

test("splitting keeps the value of generated formulas", () => {
  const property = fc.property(formulas(true), values, values, ({ text, at }, point, { x, y, t }) => {
    const value = splitValue(text, point, [x, y], t, (exact) => exact);
    expect(Math.abs(value - at(point))).toBeLessThan(1e-9 * (1 + Math.abs(value)));
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

test.each([
  "x - 1e6",
  "(x - a)/0.25",
  "x/2 - a/2",
  "-x + 1e6",
  "x - y",
  "x < 1e6 + 0.31",
  "a + 0.29 >= x",
  "t > 1e7 + 0.005",
  "sin(3*t + 5*x)",
  "cos(2*pi*(x - u*0.1 - t))",
  "tan(t/7)",
  "exp(-(x - (1e6 + 0.4*cos(t)))^2)",
  "mod(t, 0.7)",
  "t/3 - floor(t/3)",
  "ceil(x) - x",
  "sin(a^2)",
])("%s is accurate in f32 far from the origin and late", (text) => {
  const point = { x: 1e6 + 0.3, y: 1e6 - 0.2, t: 1e7 + 0.01, u: 0.7, v: 0, a: 1e6 + 0.01 };
  const exact = evaluate(parse(text), scopeOf(point));
  expect(Math.abs(splitValue(text, point, [1e6, 1e6], 1e7) - exact)).toBeLessThan(1e-6 * (1 + Math.abs(exact)));
});

test.each(["a*(1 - u)", "(2 - v)/1e-5", "(2 - v)/a + (u - 1)*x", "(a*0 + 1 - u)*t"])("%s keeps its zero", (text) => {
  const point = { x: 5.3, y: 0, t: 3.1, u: 1, v: 2, a: 0.037 };
  expect(Math.abs(splitValue(text, point, [5, 0], 3))).toBe(0);
});

test("a small source survives beside a difference that vanishes", () => {
  const point = { x: 5.3, y: 0, t: 0, u: 1, v: 0, a: 0 };
  expect(splitValue("1 - u^2 + 1e-9*x", point, [5, 0], 0) / 5.3e-9).toBeCloseTo(1, 6);
});

test("slots are shared, and only what the device reads gets one", () => {
  const constants = new HostConstants([0, 0]);
  constants.split(parse("u*sqrt(a + gamma) + 2*x"));
  expect(constants.split(parse("sqrt(gamma + a)"))).toEqual({ kind: "parameter", index: 0 });
  expect(constants.split(parse("2*pi"))).toEqual(number(2 * Math.PI));
  expect(constants.count).toBe(1);
});
