import { expect, test } from "vitest";
import { analyseProblem } from "../../src/analysis/analyse.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { validateProblem } from "../../src/problem/validate.ts";

/** Each species is [diffusion, reaction, initial]. */
function analyse(terms: Record<string, unknown[]>, rest = {}) {
  const entries = Object.entries(terms).map(([name, [diffusion, reaction, initial = 1]]) => [
    name,
    { diffusion, reaction, initial },
  ]);
  const input = { geometry: { shape: "rectangle" }, species: Object.fromEntries(entries), time: { end: 1 }, ...rest };
  const problem = validateProblem(input);
  return analyseProblem(problem, buildDomain(problem.geometry));
}

const near = (list: number[], digits = 8) => list.map((value) => expect.closeTo(value, digits));
const summary = ({ states }) => states.map(({ values, stability }) => [values, stability]);

const [a, b, gamma] = [0.1305, 0.7695, 100];
const schnakenberg = (du: unknown, dv: unknown, rest = {}) =>
  analyse({ u: [du, "gamma*(a - u + u^2*v)"], v: [dv, "gamma*(b - u^2*v)"] }, { parameters: { a, b, gamma }, ...rest });

test("Schnakenberg matches its closed form", () => {
  const [du, dv] = [0.05, 1];
  const [fu, fv, gu, gv] = [(b - a) / (a + b), (a + b) ** 2, (-2 * b) / (a + b), -((a + b) ** 2)].map((x) => gamma * x);
  const [trace, determinant, mixed] = [fu + gv, fu * gv - fv * gu, dv * fu + du * gv];
  const edges = [-1, 1].map(
    (sign) => (mixed + sign * Math.sqrt(mixed ** 2 - 4 * du * dv * determinant)) / (2 * du * dv),
  );
  const fastest = ((du + dv) * Math.sqrt((-fv * gu) / (du * dv)) - fu + gv) / (dv - du);
  const growth = (k: number) => {
    const half = (trace - k * k * (du + dv)) / 2;
    return half + Math.sqrt(Math.max(0, half ** 2 - (du * dv * k ** 4 - mixed * k * k + determinant)));
  };

  const analysis = schnakenberg(du, dv);
  expect(summary(analysis)).toEqual([[near([a + b, b / (a + b) ** 2]), "stable"]]);
  const [{ eigenvalues, instability, pattern, dispersion }] = analysis.states;
  const frequency = Math.sqrt(determinant - trace ** 2 / 4);
  expect(eigenvalues.flatMap(({ re, im }) => [re, Math.abs(im)])).toEqual(
    near([trace / 2, frequency, trace / 2, frequency]),
  );
  expect(instability).toBe("turing");
  expect([pattern.band.from, pattern.band.to]).toEqual(near(edges.map(Math.sqrt)));
  expect(pattern.wavelength).toBeCloseTo((2 * Math.PI) / Math.sqrt(fastest), 6);
  expect(pattern.growth).toBeCloseTo(growth(Math.sqrt(fastest)), 8);
  expect(dispersion.growth).toEqual(near(dispersion.wavenumbers.map(growth)));
  expect(dispersion.wavenumbers.at(-1)).toBeGreaterThan(pattern.band.to);
  expect(analysis.notes).toEqual([]);
  expect(schnakenberg(1, 1).states[0].instability).toBe("none");
});

const brusselator = (B: number, dv: number) =>
  analyse({ u: [1, "2 - (B + 1)*u + u^2*v"], v: [dv, "B*u - u^2*v"] }, { parameters: { B } }).states;

test("the Brusselator turns unstable at its Turing and Hopf thresholds", () => {
  const turing = (1 + 2 * Math.sqrt(1 / 8)) ** 2;
  expect(brusselator(turing - 1e-6, 8)).toMatchObject([{ instability: "none" }]);
  const [onset] = brusselator(turing + 1e-6, 8);
  expect(onset).toMatchObject({ instability: "turing", values: near([2, (turing + 1e-6) / 2]) });
  expect(onset.pattern.wavenumber).toBeCloseTo(Math.sqrt(2 / Math.sqrt(8)), 5);
  expect(onset.notes.join()).toMatch(/domain is smaller/);
  expect([4.999, 5, 5.001].map((B) => brusselator(B, 1)[0].stability)).toEqual(["stable", "marginal", "unstable"]);
  expect(brusselator(5.001, 1)[0].instability).toBe("hopf");
  expect(brusselator(5.001, 1)[0].pattern).toBeUndefined();
  expect(brusselator(5.001, 8)[0]).toMatchObject({ instability: "hopf", pattern: { frequency: 0 } });
});

test("units change nothing", () => {
  const scaled = analyse({
    u: [5e-14, "1e-3*(0.1305e-9 - u + u^2*v*1e3)", 1e-9],
    v: [1e-12, "1e-3*(0.7695e6 - u^2*v*1e18)", 1e6],
  });
  const [{ values, pattern }] = scaled.states;
  expect([values[0] * 1e9, values[1] * 1e-6]).toEqual(near([a + b, b / (a + b) ** 2]));
  expect(pattern.wavelength / Math.sqrt(1e-7)).toBeCloseTo(schnakenberg(0.05, 1).states[0].pattern.wavelength, 6);
});

test("the mesh grows with the domain and shrinks with the degree", () => {
  const patternOn = (rest) => schnakenberg(0.05, 1, rest).states[0].pattern;
  const long = patternOn({ geometry: { shape: "rectangle", max: [10, 1] } });
  expect([long.resolved, patternOn({}).resolved]).toEqual([false, true]);
  expect(Math.ceil(long.mesh.elements[0] / 10)).toBe(long.mesh.elements[1]);
  expect(patternOn({ mesh: { degree: 1 } }).mesh.elements[0]).toBeGreaterThan(2 * long.mesh.elements[1]);
});

test("a diffusion matrix picks the direction of the stripes", () => {
  // prettier-ignore
  const { states } = schnakenberg([[0.525, 0.475], [0.475, 0.525]], 1);
  const [x, y] = states[0].pattern.direction;
  expect(x * y).toBeCloseTo(-0.5, 10);
  expect(states[0].pattern.wavelength).toBeCloseTo(schnakenberg(0.05, 1).states[0].pattern.wavelength, 6);
});

test("three species can have a wave instability", () => {
  // u and v alone oscillate and grow; w damps them, but only until diffusion smears it out.
  const [state] = analyse({ u: [0.01, "0.5*u - v - w"], v: [0.01, "u"], w: [10, "5*(u - w)"] }).states;
  expect(state).toMatchObject({ values: [0, 0, 0], stability: "stable", instability: "wave" });
  expect(state.pattern.frequency).toBeCloseTo(Math.sqrt(15) / 4, 1);
});

test("all three states of Gray-Scott are found, the nearest to the data first", () => {
  const [F, k] = [0.04, 0.055];
  const { states } = analyse({ u: [2e-5, `${F}*(1 - u) - u*v^2`], v: [1e-5, `u*v^2 - ${F + k}*v`, 0] });
  const root = Math.sqrt(1 - (4 * (F + k) ** 2) / F);
  const others = [(1 + root) / 2, (1 - root) / 2].map((u) => near([u, (F + k) / u]));
  expect(states.map(({ values }) => values)).toEqual([[1, 0], ...others]);
});

test.each([
  [
    "u - u^3",
    [
      [1, "stable"],
      [0, "unstable"],
      [-1, "stable"],
    ],
  ],
  ["-u^3", [[0, "marginal"]]],
  ["u^2 - 4*u + 4", [[2, "marginal"]]],
  ["(3 - u)^3", [[3, "marginal"]]],
  ["1 - sqrt(u/4)", [[4, "stable"]]],
  ["-sqrt(u)", [[0, "marginal"]]],
  ["1e-12*(1e4 - u)", [[1e4, "stable"]]],
  ["1 + u^2", []],
  ["exp(-u)", []],
  ["1", []],
])("the states of %s", (reaction, expected) => {
  const states = expected.map(([value, stability]) => [near([value], 6), stability]);
  expect(summary(analyse({ u: [1, reaction] }))).toEqual(states);
});

test("a conserved sum is found, said and held at its initial mean", () => {
  const analysis = analyse({ u: [1, "2*(v - 3*u)", "4*x"], v: [1, "3*u - v", 6], w: [1, "1e-9*(1 - w)"] });
  expect(analysis.conserved).toEqual([{ weights: near([1, 2, 0]), value: expect.closeTo(14, 9) }]);
  expect(summary(analysis)).toEqual([[near([2, 6, 1]), "stable"]]);
  expect(analysis.notes.join()).toMatch(/conserves u \+ 2\*v\./);
});

test("no reaction, and a line of steady states, each give one state", () => {
  const heat = analyse({ u: [1, 0, "1 + x^2"] }, { geometry: { shape: "disk" } });
  expect(summary(heat)).toEqual([[near([1.25]), "marginal"]]);
  expect(heat.notes.join()).toMatch(/no reaction/);
  const epidemic = analyse({ S: [1, "-2*S*I"], I: [1, "2*S*I - I", 0] });
  expect(epidemic.states).toMatchObject([{ values: [1, 0], family: true, stability: "unstable" }]);
});

test("says what it froze or left out, and when short waves grow without end", () => {
  const { notes, states } = analyse({ u: [1, "x + t - u"] }, { velocity: [1, 0] });
  expect(notes.join()).toMatch(/position.*\(0\.5, 0\.5\).*t = 0.*flow is left out/);
  expect(states[0].values).toEqual(near([0.5]));
  const [still] = schnakenberg(0, 1).states;
  expect([still.instability, still.pattern]).toEqual(["turing", undefined]);
  expect(still.notes.join()).toMatch(/however short/);
});
