import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { differentiate } from "../../src/expression/differentiate.ts";
import { compile } from "../../src/expression/emit-javascript.ts";
import { emitWgsl } from "../../src/expression/emit-wgsl.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { HostConstants } from "../../src/expression/hoist.ts";
import { isZero, reads, variablesOf } from "../../src/expression/inspect.ts";
import { formulas, parse, scopeOf, values } from "./formulas.ts";

const SCOPE = { position: [0.5, 0], species: [-2, 3], parameters: [3, 100, 7, 0] };

function bothWays(text: string, scope = SCOPE): number[] {
  const out = [evaluate(parse(text), scope)];
  const compiled: number[] = [];
  compile([parse(text)])(scope, compiled);
  return [...out, ...compiled];
}

// prettier-ignore
test.each([
  ["-2^2", -4], ["2^3^2", 512], ["(-2)^3", -8], ["2**3**2", 512], ["2^-1", 0.5], ["-u^2", -4], ["u^a", -8],
  ["u^-3", -0.125], ["u^0", 1], ["pow(u, 5)", -32], ["8/4/2", 1], ["1 - 2 - 3", -4], ["!0 + !u", 1],
  ["u < 0 ? 1 : u < 5 ? 2 : 3", 1], ["0 && 0 || 1", 1], ["u > 0 ? sqrt(u) : 4", 4], ["max(u, v, 1)", 3],
  ["min(3,1,2)", 1], ["max(0,5)", 5], ["clamp(v, 0, 1)", 1], ["step(u)", 0], ["step(1, v)", 1],
  ["smoothstep(0, 2, x)", 0.15625], ["hypot(v, 4, 12)", 13], ["mod(u, v)", 1], ["mod(v, u)", -1], ["ln(exp(v))", 3],
  ["round(-2.5)", -3], ["erf(x)", 0.5204998778130465], ["erf(v)", 0.9999779095030014], ["atan2(-y, u)", Math.PI],
  ["−u × v ÷ 2 · 4", 12], ["u² + 10⁻³", 4.001], ["−v²", -9], ["γ + mu + \u00b5", 114], ["2*π", 2 * Math.PI],
  ["1.5D+2 + 1d-1 + 1e−1 + .5 + 1.", 151.7], ["u\u00a0+\u202fv", 1], ["u ≤ v", 1],
])("%s is %d", (text, expected) => {
  for (const value of bothWays(text)) expect(value).toBeCloseTo(expected, 13);
});

test.each([
  ["0,5*u", /decimal comma.*0\.5/, 1],
  ["exp(-0,5*u)", /decimal comma/, 6],
  ["max(u, 0,5)", /decimal comma/, 8],
  ["1 + uv", /write u\*v/, 4],
  ["2u", /write "2\*u"/, 1],
  ["a(1 - u)", /write "a\*\("/, 1],
  ["0 < x < 1", /chained.*&&/, 6],
  ["gama*u", /"gama".*"gamma"/, 0],
  ["sqr(u)", /Unknown function.*"sqrt"/, 0],
  ["sin u", /sin is a function/, 0],
  ["e^u", /exp\(a\)/, 0],
  ["2d-3", /ambiguous.*2e-3.*2\*d-3/, 0],
  ["u*(1 - u", /never closed/, 2],
  ["u)", /found "\)"/, 1],
  ["u +", /ends where/, 3],
  ["x = 1", /"=="/, 2],
  ["x > 0 and y > 0", /&&/, 6],
  ["atan2(u)", /takes 2 arguments, not 1/, 0],
  ["random(1)", /takes 0 arguments/, 0],
  ["constructor", /Unknown symbol/, 0],
  ["toString(1)", /Unknown function/, 0],
  [" ", /empty/, 1],
])("refuses %j", (text, message, offset) => {
  expect(() => parse(text)).toThrow(message);
  expect(() => parse(text)).toThrow(expect.objectContaining({ name: "InputError", place: { offset } }));
});

test("length and nesting are limited", () => {
  expect(() => parse("u+".repeat(5000) + "u")).toThrow(/limit is 10000/);
  for (const opening of ["(", "-", "u^", "sin(", "u?"]) {
    expect(() => parse(opening.repeat(2000) + "u")).toThrow(/nested more than 64/);
  }
  expect(evaluate(parse(`${"(".repeat(64)}v${")".repeat(64)}`), SCOPE)).toBe(3);
});

test("the longest sum and the most shared power pass through every stage", () => {
  const sum = "v+".repeat(4999) + "x";
  expect(bothWays(sum)).toEqual([14997.5, 14997.5]);
  expect(evaluate(differentiate(parse(sum), { kind: "species", index: 1 }), {})).toBe(4999);
  expect(evaluate(new HostConstants([0, 0]).split(parse(sum)), SCOPE)).toBe(14997.5);
  const tower = parse(`${"(".repeat(60)}u${"^2)".repeat(60)}`);
  expect(emitWgsl([tower], () => "u", "e").statements.split("\n")).toHaveLength(61);
});

test("inspection sees what is left after folding", () => {
  expect(isZero(parse("2*3 - 6"))).toBe(true);
  expect(reads(parse("1 < 2 ? x : t"), "time")).toBe(false);
  expect(reads([parse("x"), parse("t")], "time")).toBe(true);
  expect(variablesOf(parse("v*v + sin(v)"))).toEqual([{ kind: "species", index: 1 }]);
});

test("random() is uniform, and independent between calls, seeds and neighbouring points", () => {
  const count = 20_000;
  const draw = (text: string, seed: string, shift = 0) => {
    const expression = parse(text, seed);
    return Array.from({ length: count }, (_, point) => evaluate(expression, { point: point + shift }));
  };
  const mean = (list: number[]) => list.reduce((a, b) => a + b) / count;
  const first = draw("random()", "u");
  const error = 4 / Math.sqrt(count);
  expect(first).toEqual(draw("random()", "u"));
  expect(first.every((value) => value >= 0 && value < 1 && Math.fround(value) === value)).toBe(true);
  expect(Math.abs(mean(first) - 0.5) * Math.sqrt(12)).toBeLessThan(error);
  for (const other of [draw("0*random() + random()", "u"), draw("random()", "v"), draw("random()", "u", 1)]) {
    expect(12 * Math.abs(mean(first.map((value, i) => (value - 0.5) * (other[i] - 0.5))))).toBeLessThan(error);
  }
});

test("generated formulas have the value that they were built to have", () => {
  const property = fc.property(formulas(false), values, ({ text, at }, point) => {
    // The sign of an infinity may rest on the sign of a zero, which folding does not keep.
    const plain = (value: number) => (Number.isFinite(value) ? value + 0 : NaN);
    expect(bothWays(text, scopeOf(point)).map(plain)).toEqual([plain(at(point)), plain(at(point))]);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("any text gives a tree or an InputError that points into it", () => {
  const piece = fc.oneof(fc.constantFrom(..."u2.,()^-*?:<²e ", "sin(", "max("), fc.string({ unit: "binary" }));
  const property = fc.property(fc.array(piece), (pieces) => {
    const text = pieces.join("");
    try {
      expect(evaluate(parse(text), SCOPE)).toBeTypeOf("number");
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.place.offset).toBeLessThanOrEqual(text.length);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 1500 });
});
