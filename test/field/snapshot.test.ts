import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { fieldOnGrid, slabs } from "../../src/field/grid.ts";
import { sampleGeometry } from "../../src/geometry/evaluate.ts";
import { arc, cube, pipe, snapshotOf, square, twoPatches } from "./support.ts";

const { PI, SQRT2, SQRT1_2, sqrt } = Math;
const mesh = { degree: 3, elements: 5 };

describe("the field 1 + x + y", () => {
  // Geometry, a point in it, then the exact integral, minimum and maximum.
  test.each([
    ["disk", { shape: "disk", center: [1, 2], radius: 2 }, [0.3, 1], 16 * PI, 4 - 2 * SQRT2, 4 + 2 * SQRT2],
    ["five-patch disk", { shape: "disk", layout: "five" }, [0.7, -0.6], PI, 1 - SQRT2, 1 + SQRT2],
    ["ring", { shape: "annulus", inner: 1, outer: 2 }, [1.5, 0], 3 * PI, 1 - 2 * SQRT2, 1 + 2 * SQRT2],
    ["left-handed pair", twoPatches, [1.5, 0.25], 5, 1, 4],
    ["sphere", { shape: "sphere" }, [0, 0, 1], 4 * PI, 1 - SQRT2, 1 + SQRT2],
    ["torus", { shape: "torus", radius: 2, tube: 1 }, [0, 2, 1], 8 * PI * PI, 1 - 3 * SQRT2, 1 + 3 * SQRT2],
    ["curve in space", arc, [0.6, 0.8 * SQRT1_2, 0.8 * SQRT1_2], PI / 2 + 1 + SQRT1_2, 1 + SQRT1_2, 1 + sqrt(1.5)],
    ["box", cube, [0.1, 0.2, 1], 2, 1, 3],
    ["left-handed pipe", pipe, [1, 1, 0.5], (3 * PI) / 4 + 14 / 3, 2, 1 + 2 * SQRT2],
  ])("on a %s", (_, geometry, probe, integral, min, max) => {
    const species = { u: { initial: "1 + x + y", exact: "x + y" } };
    const snapshot = snapshotOf(geometry, mesh, species, { output: { probes: [probe] } });
    const { u } = snapshot.summary();
    const { measure } = snapshot.space.domain;
    const found = [u.integral, u.min, u.max, u.probes[0], u.error.l1, u.error.l2, u.error.linf];
    const exact = [integral, min, max, 1 + probe[0] + probe[1], measure, sqrt(measure), 1];
    found.forEach((value, i) => expect(value, `entry ${i}`).toBeCloseTo(exact[i], 8));
    expect(snapshot.sample("u", [probe])).toEqual(u.probes);
  });
});

test("a part of a few micrometres, a metre from the origin", () => {
  const { u } = snapshotOf({ shape: "disk", center: [1, 1], radius: 1e-6 }, mesh, "2 + 1e6*(x - 1)").summary();
  expect(u.integral / 1e-12).toBeCloseTo(2 * PI, 7);
  expect(u.min).toBeCloseTo(1, 8);
  expect(u.max).toBeCloseTo(3, 8);
});

test("extremes are the field's, also for a function that wraps round a periodic box", () => {
  const snapshot = snapshotOf({ ...square, periodic: ["x", "y"] }, { degree: 3, elements: 8 }, "0");
  snapshot.coefficients("u")[0] = 1;
  // The uniform cubic B-spline peaks at 2/3, and its integral is one element's length.
  expect(snapshot.range("u")).toEqual([0, expect.closeTo(4 / 9, 12)]);
  expect(snapshot.integral("u")).toBeCloseTo(1 / 64, 14);
});

test("the highest of many nearly equal spots is found between the samples", () => {
  const snapshot = snapshotOf({ ...square, periodic: ["x", "y"] }, { degree: 2, elements: 200 }, "0");
  const coefficients = snapshot.coefficients("u");
  // Coefficients 1 and 1/2 give a quadratic that peaks at 5/6, a third of the way between two samples.
  for (let j = 0; j < 200; j += 5) for (let i = 0; i < 200; i += 5) coefficients[200 * j + i] = 1.11;
  coefficients.set([1, 0.5], 200 * 100 + 100);
  expect(snapshot.range("u")[1]).toBeCloseTo((5 / 6) * 0.75, 10);
});

test("error norms are not flattered by superconvergence", () => {
  // The projection of x^2 on linear elements is exact at both Gauss points: its error is h^2 P_2 / 6.
  const h = 1 / 16000;
  const species = { u: { initial: `1e6*(x^2 - ${h * h}/6)`, exact: "1e6*x^2" } };
  const { l2, linf } = snapshotOf({ shape: "interval" }, { degree: 1, elements: 16000 }, species).error("u");
  expect(l2 / (1e6 * h * h)).toBeCloseTo(1 / sqrt(180), 6);
  expect(linf / (1e6 * h * h)).toBeCloseTo(1 / 6, 6);
});

test("`exact` sees the snapshot's time and parameters", () => {
  const snapshot = snapshotOf(square, mesh, { u: { initial: 0, exact: "a*t*x" }, v: "1" }, { parameters: { a: 3 } }, 2);
  expect(snapshot.error("u")).toEqual({ l1: expect.closeTo(3, 12), l2: expect.closeTo(sqrt(12), 12), linf: 6 });
  expect(snapshot.summary().v).not.toHaveProperty("error");
});

test("the distance between runs on meshes that are not nested", () => {
  const hat = snapshotOf(square, { degree: 1, elements: 2 }, "abs(x - 0.5)");
  const ramp = snapshotOf(square, { degree: 4, elements: 3 }, "0.5 - x");
  // They differ by 2 x - 1 on the right half.
  const norms = { l1: expect.closeTo(1 / 4, 12), l2: expect.closeTo(sqrt(1 / 6), 12), linf: expect.closeTo(1, 12) };
  expect(hat.distanceTo(ramp, "u")).toEqual(norms);
  expect(ramp.distanceTo(hat, "u")).toEqual(norms);
  expect(hat.norms("u").l2).toBeCloseTo(sqrt(1 / 12), 12);
  expect(() => hat.distanceTo(snapshotOf({ ...square, max: [1, 2] }, mesh, "0"), "u")).toThrow(/different geometries/);
});

test("a mesh of many slabs", () => {
  const { u } = snapshotOf({ shape: "annulus", inner: 1, outer: 2 }, { degree: 2, elements: 240 }, "3 + x").summary();
  expect([u.min, u.max, u.integral]).toEqual([1, 5, 9 * PI].map((value) => expect.closeTo(value, 9)));
  const grid = [new Float64Array(2 ** 16), Float64Array.from({ length: 13 }, (_, i) => i)];
  expect(slabs(grid).flatMap(([, layers]) => [...layers])).toEqual([...grid[1]]);
});

test("values on a grid follow the first direction fastest", () => {
  const snapshot = snapshotOf(pipe, mesh, "x - 2*y + 3*z");
  const grid = [
    [0, 0.3, 1],
    [0.9, 0.1],
    [0, 0.5, 0.6, 1],
  ];
  const [x, y, z] = sampleGeometry(snapshot.space.domain.patches[0], grid).position;
  const values = fieldOnGrid(snapshot.space, 0, snapshot.coefficients("u"), grid);
  expect([...values]).toEqual([...x].map((_, i) => expect.closeTo(x[i] - 2 * y[i] + 3 * z[i], 12)));
});

test.each([
  ["constructor", [[0, 0]], /no species "constructor"; the problem has u/],
  ["u", [[0.8, 0.8]], /\(0.8, 0.8\) is outside/],
  ["u", [[0.1]], /2 finite numbers/],
  ["u", [[NaN, 0]], /2 finite numbers/],
  ["u", [0.1, 0.2], /2 finite numbers/],
])("sampling %s at %j is refused", (species, points, message) => {
  const sample = () => snapshotOf({ shape: "disk" }, mesh, "1").sample(species, points);
  expect(sample).toThrow(InputError);
  expect(sample).toThrow(message);
});
