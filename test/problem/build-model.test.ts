import { expect, test } from "vitest";
import { evaluate } from "../../src/expression/evaluate.ts";
import { checkParameters } from "../../src/problem/build-model.ts";
import { heat, modelOf, refusalOf } from "./problems.ts";

test("fills in the defaults", () => {
  const model = modelOf(heat({ velocity: [0, "0*2"] }));
  expect(model.mesh).toEqual({ degrees: [3, 3], elements: [32, 32] });
  expect(model.time).toEqual({ end: 1, scheme: "bdf2", tolerance: 1e-5 });
  expect([model.outputTimes, model.velocity]).toEqual([[0, 1], undefined]);
  expect(modelOf(heat({ geometry: { shape: "box" } })).mesh.elements).toEqual([8, 8, 8]);
});

test.each([
  [{ every: 0.1 }, 0.5, [0, 0.1, 0.2, 0.3, 0.4, 0.5]],
  [{ every: 0.3 }, 0.9, [0, 0.3, 0.6, 0.9]],
  [{ every: 0.4 }, 1, [0, 0.4, 0.8, 1]],
  [{ every: 0.333333 }, 1, [0, 0.333333, 0.666666, 1]],
  [{ every: 1e9 }, 1, [0, 1]],
  [{ times: [0.5, 0, 0.25, 0.5, 1, 7] }, 1, [0, 0.25, 0.5, 1]],
])("output %j up to %d", (output, end, times) => {
  expect(modelOf(heat({ output, time: { end } })).outputTimes).toEqual(times);
});

test("a planar problem has z = 0", () => {
  const model = modelOf(heat({ velocity: ["y", 1, "z"], output: { probes: [[0.1, 0.2, 0]] } }, { initial: "1 + z" }));
  expect([model.velocity.length, model.probes]).toEqual([2, [[0.1, 0.2]]]);
  expect(model.species[0].initial).toEqual({ kind: "number", value: 1 });
});

test("initial data that name another species share its noise, and otherwise each has its own", () => {
  const noisy = { diffusion: 1, initial: "random()" };
  const species = { u: { diffusion: 1, initial: "1 - v" }, v: noisy, w: noisy };
  const draw = (seed) => modelOf(heat({ species, seed })).species.map(({ initial }) => evaluate(initial, { point: 9 }));
  const [u, v, w] = draw(0);
  expect(u).toBe(1 - v);
  expect(new Set([v, w, ...draw(1).slice(1)]).size).toBe(4);
});

test("conditions reach their sides in order, and all covers the sides not named", () => {
  const boundary = {
    all: { robin: { coefficient: "k", ambient: "nx" } },
    left: [{ dirichlet: 1, where: "y < 0.5" }, { flux: "t" }],
  };
  const kindsOn = (geometry) => {
    const [{ conditions, sideConditions }] = modelOf(heat({ geometry }, { boundary })).species;
    return sideConditions[0].map((indices) => indices.map((i) => conditions[i].kind).join());
  };
  expect(kindsOn({ shape: "rectangle" })).toEqual(["dirichlet,flux", "robin", "robin", "robin"]);
  expect(kindsOn({ shape: "rectangle", periodic: ["y"] })).toEqual(["dirichlet,flux", "robin", "", ""]);
});

const segment = { patches: [{ degrees: [1], knots: [[0, 0, 1, 1]], points: [[0], [1]] }] };
const twoNames = { geometry: { ...segment, boundaries: { inlet: [[0, 1]], start: [[0, 1]] } } };
const one = { diffusion: 1, initial: 0 };

test("two names may give a side the same condition", () => {
  const { species } = modelOf(heat(twoNames, { boundary: { inlet: { flux: 1 }, start: [{ flux: "1" }] } }));
  expect(species[0].sideConditions).toEqual([[[0], []]]);
});

// prettier-ignore
test.each([
  [heat({ time: { end: 1, step: 0.1, tolerance: 0.1 } }), /not both/],
  [heat({ output: { every: 1e-300 } }), /^output\.every: .*limit is 100000/],
  [heat({ output: { times: [-1] } }), /^output\.times\[0\]/],
  [heat({ output: { probes: [[0, 0, 1]] } }), /^output\.probes\[0\]: .*2 components/],
  [heat({ velocity: [1] }), /^velocity: .*2 components/],
  [heat({ mesh: { degree: [2, 2, 2] } }), /^mesh\.degree/],
  [heat({ species: {} }), /at least one species/],
  [heat({ species: { k: one } }), /^species\.k: .*a parameter.*Rename/],
  [heat({ species: { z: one } }), /a coordinate/],
  [heat({ species: { exp: one } }), /a function/],
  [heat({ parameters: { π: 3 } }), /constant pi/],
  [heat({ species: { "Ca2+": one } }), /cannot be written in an expression/],
  [heat({}, { reaction: "nx" }), /^species\.u\.reaction: .*only boundary data/],
  [heat({}, { initial: "log(0)" }), /-Infinity/],
  [heat({ species: { u: { ...one, initial: "v" }, v: { ...one, initial: "u" } } }), /u needs v needs u/],
  [heat({ species: { u: { ...one, exact: "v" }, v: one } }), /v needs "exact" too/],
  [heat({}, { boundary: { lfet: { flux: 0 } } }), /Did you mean "left".*left, right, bottom, top, all/],
  [heat({}, { boundary: { all: { flux: 0, where: "t < 1" } } }), /all\.where: .*cannot read t/],
  [heat({}, { boundary: { all: [{ flux: 0 }, { flux: 1, where: "x" }] } }), /all\[1\]: .*never apply/],
  [heat(twoNames, { boundary: { inlet: { flux: 1 }, start: { flux: 2 } } }), /"inlet" and "start" both cover/],
  [heat({}, { boundary: { all: { robin: { coefficient: "-k", ambient: 0 } } } }), /coefficient is negative/],
  [heat({}, { diffusion: "1 - k" }), /^species\.u\.diffusion: .*negative/],
  [heat({}, { diffusion: "1/(k - 2)" }), /must be finite/],
  [heat({}, { diffusion: [[1]] }), /2 by 2/],
  [heat({}, { diffusion: [[1, 0.1], [0.2, 1]] }), /symmetric/],
  [heat({}, { diffusion: [[1, "x"], ["y", 1]] }), /symmetric/],
  [heat({}, { diffusion: [[1e-12, 2e-12], [2e-12, 1e-12]] }), /semi-definite/],
  [heat({}, { diffusion: [[0, 1], [1, 1]] }), /semi-definite/],
  [heat({ geometry: { shape: "box" } }, { diffusion: [[1, -0.6, -0.6], [-0.6, 1, -0.6], [-0.6, -0.6, 1]] }), /semi-def/],
])("refuses %#", (problem, message) => {
  expect(refusalOf(() => modelOf(problem)).message).toMatch(message);
});

// prettier-ignore
test("new parameters are checked as the first were", () => {
  const rankOne = [["cos(k)^2", "cos(k)*sin(k)"], ["sin(k)*cos(k)", "sin(k)^2"]];
  for (let k = 0; k < 7; k += 0.1) checkParameters(modelOf(heat({}, { diffusion: rankOne })), [k]);
  const model = modelOf(heat({}, { diffusion: [["k", "x*y"], ["y*x", 1]] }));
  expect(() => checkParameters(model, [-1])).toThrow(/diffusion\[0\]\[0\]: .*negative/);
  expect(() => checkParameters(model, [NaN])).toThrow(/parameters\.k/);
});
