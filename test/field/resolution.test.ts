import { describe, expect, test } from "vitest";
import { checkResolution } from "../../src/field/resolution.ts";
import { roughnessOf } from "../../src/field/roughness.ts";
import { arc, cube, pipe, snapshotOf, square } from "./support.ts";

const ring = { ...square, periodic: ["x"] };
const later = (geometry, mesh, species, time = 1) => checkResolution(snapshotOf(geometry, mesh, species, {}, time));

test.each([1, 2, 3, 5, 8])("the wavenumber of a sine is recovered at degree %i", (degree) => {
  const snapshot = snapshotOf(ring, { degree, elements: [40, 3] }, "5 + sin(16*pi*x)");
  const { mean, directions } = roughnessOf(snapshot.space, snapshot.coefficients("u"));
  expect(mean).toBeCloseTo(5, 10);
  expect(directions[0].wavenumber / ((16 * Math.PI) / 40)).toBeCloseTo(1, 1.3);
  expect(directions[1].wavenumber).toBeLessThan(0.2);
});

test("a wave of three elements is reported, with more elements along it alone", () => {
  const finding = later(ring, { degree: 3, elements: [24, 4] }, { u: "y", v: "sin(16*pi*x)" });
  expect(finding.species).toBe("v");
  // Its first alias has twice its wavenumber, and so 2^-4 of its height.
  expect(finding.estimate).toBeCloseTo(1 / 16, 2);
  expect(finding.mesh.elements[1]).toBe(4);
  expect(finding.message).toContain(`"elements": [${finding.mesh.elements[0]}, 4]`);
  expect(later(ring, finding.mesh, "sin(16*pi*x)")).toBeUndefined();
});

test("the finding does not depend on the field's units, nor a front's on its level", () => {
  const estimates = ["", "1e-12*", "300 + "].map(
    (prefix) => later(square, { degree: 2, elements: 32 }, `${prefix}(x > 0.5)*(x < 0.56)`).estimate,
  );
  expect(estimates[1]).toBeCloseTo(estimates[0], 8);
  expect(estimates[2]).toBeCloseTo(estimates[0], 8);
});

describe("nothing is reported for", () => {
  const graded = {
    patches: [
      { degrees: [2], knots: [[0, 0, 0, 0.01, 0.1, 0.1, 0.7, 1, 1, 1]], points: [0, 1, 2, 4, 5, 8, 9].map((x) => [x]) },
    ],
  };

  test.each([
    ["a disk", { shape: "disk" }],
    ["a ring, which has repeated knots", { shape: "annulus", inner: 1, outer: 2 }],
    ["a sphere", { shape: "sphere" }],
    ["an L", { shape: "lshape", size: 1, width: 0.3 }],
    ["uneven knots", graded],
    ["a curve", arc],
    ["a pipe", pipe],
  ])("constant and smooth fields on %s", (_, geometry) => {
    for (const time of [0, 1])
      expect(later(geometry, { degree: 3, elements: 12 }, { u: "0", v: "0.3", w: "cos(x/2)" }, time)).toBeUndefined();
  });

  test("a single element", () => expect(later(cube, { degree: 2, elements: 1 }, "x*y")).toBeUndefined());

  test.each([
    ["rounding", { u: "1 + 1e-6*sin(1e9*x*y)", v: "1e-9*sin(1e9*x*y)" }, true],
    ["a ripple on a uniform state", { u: "0.9 + 0.01*sin(1e9*x*y)" }],
    ["noise that seeds a pattern", { u: { initial: "0.01*(random() - 0.5)", diffusion: 1e-5 } }],
  ])("%s", (_, species, startsAtZero = false) => {
    const snapshot = snapshotOf(square, { degree: 3, elements: 24 }, species, {}, 1);
    if (startsAtZero) snapshot.model.species[1].initial = { kind: "number", value: 0 };
    expect(checkResolution(snapshot)).toBeUndefined();
  });

  test("random initial data", () =>
    expect(later(square, { degree: 3, elements: 24 }, "x/100 + random()", 0)).toBeUndefined());
});

test("noise that diffusion should have smoothed long ago is reported", () => {
  expect(later(square, { degree: 3, elements: 24 }, "random() - 0.5").species).toBe("u");
});

test("initial data that the mesh has lost whole is reported", () => {
  const snapshot = snapshotOf(square, { degree: 2, elements: 4 }, "1 + (hypot(x - 0.5, y - 0.5) < 0.04)");
  expect(snapshot.range("u")).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
  expect(checkResolution(snapshot)).toMatchObject({
    estimate: expect.closeTo(1, 6),
    message: expect.stringMatching(/initial data of "u"/),
  });
  expect(checkResolution(snapshot, false)).toBeUndefined();
});
