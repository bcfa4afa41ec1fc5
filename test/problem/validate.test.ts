import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { problemJsonSchema } from "../../scripts/problem-schema.ts";
import { InputError } from "../../src/errors.ts";
import { overrideProblem } from "../../src/problem/override.ts";
import { validateProblem } from "../../src/problem/validate.ts";
import { ROOT } from "../support/paths.ts";
import { heat, modelOf, refusalOf } from "./problems.ts";

test("returns a deep copy with quoted numbers as numbers", () => {
  const geometry = { shape: "rectangle", max: ["2*pi", " 1d0 "], min: new Float64Array(2) };
  const input = heat({ geometry, time: { end: "−1e−2*−1", step: undefined } }, { diffusion: "0.5", initial: "1/3" });
  const problem = validateProblem(input);
  const plain = { shape: "rectangle", max: [2 * Math.PI, 1], min: [0, 0] };
  expect(problem).toStrictEqual(heat({ geometry: plain, time: { end: 0.01 } }, { diffusion: 0.5, initial: "1/3" }));
  expect(problem.parameters).not.toBe(input.parameters);
});

test.each([
  [[], /^Expected an object/],
  [heat({ species: { u: { difusion: 1, initial: 0 } } }), /^species\.u\.difusion: .*Did you mean "diffusion"/],
  [heat({ time: {} }), /^time: The key "end" is missing/],
  [heat({ time: { end: "0,5" } }), /^time\.end: .*decimal comma/],
  [heat({ time: { end: 1, step: 0 } }), /^time\.step: .*greater than 0/],
  [heat({ time: { end: NaN } }), /^time\.end: .*found NaN/],
  [heat({ time: { end: 1, scheme: "BDF2" } }), /Did you mean "bdf2"/],
  [heat({ version: 2, novelty: 1 }), /^version: .*newer Morphiga/],
  [heat({ mesh: { degree: [3, 9] } }), /^mesh\.degree\[1\]: .*from 1 to 8/],
  [heat({ mesh: { elements: 2.5 } }), /whole number/],
  [heat({ geometry: { shape: "disc", radius: 1 } }), /^geometry\.shape: .*Did you mean "disk"/],
  [heat({ geometry: { shape: "disk", centre: [0, 0] } }), /Did you mean "center"/],
  [heat({ geometry: { shap: "disk" } }), /Did you mean "shape"/],
  [heat({ geometry: { radius: 1 } }), /needs "shape", "file" or "patches"/],
  [heat({ geometry: { patches: [{ degrees: [1], knots: [[0, null]], points: [] }] } }), /knots\[0\]\[1\]: .*null/],
  [heat({}, { boundary: { all: { neumann: 0 } } }), /all\.neumann: Unknown key.*flux/],
  [heat({}, { boundary: { all: { flux: 0, dirichlet: 1 } } }), /exactly one of/],
  [heat({}, { initial: () => 1 }), /found a function/],
  [heat({ parameters: JSON.parse('{"__proto__": 1}') }), /"__proto__" cannot be used/],
  [heat({ species: Object.fromEntries(Array.from({ length: 33 }, (_, i) => [`u${i}`, 0])) }), /limit is 32/],
  [heat({ output: { probes: new Array(1e9) } }), /^output\.probes: .*limit is 10000/],
])("refuses %#", (input, message) => {
  expect(refusalOf(() => validateProblem(input)).message).toMatch(message);
});

test("the published JSON Schema is current", () => {
  const published = JSON.parse(readFileSync(join(ROOT, "schema/problem.schema.json"), "utf8"));
  expect(published, "Run the command at the top of scripts/problem-schema.ts").toEqual(problemJsonSchema());
});

test("overrides reach keys, list entries and new objects, and leave the original alone", () => {
  const original = heat({ velocity: [1, 2], time: { end: 1, tolerance: 1e-4 }, output: { times: [0.5] } });
  const changed = overrideProblem(original, [
    "time.step=2d-3",
    "velocity[1]=x == 1 ? y : 0",
    "mesh.elements=[4, 8]",
    "parameters.k=pi/2",
    "species.u.boundary.left.flux=1",
    "species.u.boundary.left.dirichlet=k",
    "output.every=0.25",
    "output.probes.0=[0.5, 0.5]",
    "name=null",
  ]);
  const expected = {
    name: "null",
    velocity: [1, "x == 1 ? y : 0"],
    time: { end: 1, step: 0.002 },
    mesh: { elements: [4, 8] },
    parameters: { k: Math.PI / 2 },
    output: { every: 0.25, probes: [[0.5, 0.5]] },
  };
  expect(changed).toStrictEqual(heat(expected, { boundary: { left: { dirichlet: "k" } } }));
  expect(original.time).toEqual({ end: 1, tolerance: 1e-4 });
  const back = overrideProblem(changed, ["time.tolerance=1e-3", "velocity=null"]);
  expect([back.time, "velocity" in back]).toEqual([{ end: 1, tolerance: 1e-3 }, false]);
});

test.each([
  ["time.step", /has no "="/],
  ["time.stpe=1", /Did you mean "step"/],
  ["time.step=0,002", /decimal comma/],
  ["parameters.K=1", /Unknown parameter "K". Did you mean "k"/],
  ["k=1", /parameters\.k/],
  ["species.w.diffusion=1", /Unknown species "w"/],
  ["time.end.x=1", /single value/],
  ["output.times[7]=1", /has 0 entries/],
  ["mesh.elements=[4, ", /not valid JSON/],
  ["__proto__.polluted=1", /names nothing/],
  ["time.constructor.prototype.polluted=1", /names nothing/],
  ["time.toString.polluted=1", /Unknown key "toString"/],
])("refuses the override %s", (assignment, message) => {
  expect(refusalOf(() => overrideProblem(heat(), [assignment])).message).toMatch(message);
  expect([{}.polluted, {}.toString.polluted]).toEqual([undefined, undefined]);
});

test("any value at any key gives a model or an InputError", () => {
  const keys = ["geometry", "geometry.shape", "geometry.min", "mesh", "mesh.degree", "parameters", "parameters.k"]
    .concat(["species", "species.u", "species.u.diffusion", "species.u.initial", "species.u.boundary", "velocity"])
    .concat(["species.u.boundary.all", "time", "time.end", "output.every", "output.times", "output.probes", "version"]);
  const assignment = fc.tuple(fc.constantFrom(...keys), fc.json({ maxDepth: 2 })).map((pair) => pair.join("="));
  const property = fc.property(fc.array(assignment, { maxLength: 2 }), (assignments) => {
    try {
      expect(modelOf(overrideProblem(heat(), assignments)).outputTimes[0]).toBe(0);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 600 });
});
