import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildDomain } from "../../src/geometry/domain.ts";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { locate } from "../../src/geometry/locate.ts";
import { distance } from "../../src/geometry/vector.ts";
import { mappedPatch, SHAPES } from "./fixtures.ts";

/** Dwells on sides, corners and knots, and just beside them. */
const parameter = fc.oneof(
  fc.constantFrom(0, 1, 0.25, 0.5, 1e-9, 1e-5, 1 - 1e-3, 1 - 1e-7),
  fc.nat(9973).map((i) => i / 9973),
);

const positionAt = (domain, { patch, parameters }) => evaluatePatch(domain.patches[patch], parameters).position;

function expectRoundTrips(domain, tolerance) {
  const parameters = fc.array(parameter, { minLength: domain.dimension, maxLength: domain.dimension });
  fc.assert(
    fc.property(fc.record({ patch: fc.nat(domain.patches.length - 1), parameters }), (location) => {
      const point = positionAt(domain, location);
      const found = locate(domain, point);
      expect(found.parameters.every((t) => t >= 0 && t <= 1)).toBe(true);
      expect(distance(positionAt(domain, found), point)).toBeLessThan(tolerance);
    }),
    { seed: 7, numRuns: 300 },
  );
}

describe("locate", () => {
  it.each(SHAPES)("inverts %j", (shape) => expectRoundTrips(buildDomain(shape), 1e-10));

  it("inverts a pyramid, a helix, and tiny, thin and distant parts", () => {
    const pyramid = mappedPatch((u, v, w) => [u * (1 - w), v * (1 - w), w], [1, 1, 1]);
    const helix = mappedPatch((t) => [Math.cos(9 * t), Math.sin(9 * t), t], [3], [[0.2, 0.4, 0.6, 0.8]]);
    for (const patch of [pyramid, helix]) expectRoundTrips(buildDomain({ patches: [patch] }), 1e-10);
    expectRoundTrips(buildDomain({ shape: "disk", radius: 1e-6 }), 1e-16);
    expectRoundTrips(buildDomain({ shape: "annulus", inner: 1, outer: 1.0001 }), 1e-10);
    expectRoundTrips(buildDomain({ shape: "disk", center: [1e6, -1e6] }), 1e-8);
  });

  it("accepts points a rounding error outside a solid, and no others", () => {
    const disk = buildDomain({ shape: "disk" });
    for (let i = 0; i < 64; i++) {
      const at = (radius) =>
        locate(disk, [radius * Math.cos((i * Math.PI) / 32), radius * Math.sin((i * Math.PI) / 32)]);
      expect(at(1 + 1e-8)).toBeDefined();
      expect(at(1 + 1e-5)).toBeUndefined();
    }
    expect(locate(buildDomain({ shape: "annulus", inner: 1, outer: 2 }), [0.5, 0.5])).toBeUndefined();
    expect(locate(buildDomain({ shape: "lshape", size: 2, width: 1 }), [1.001, 1.001])).toBeUndefined();
    for (const domain of [disk, buildDomain({ shape: "rectangle" })]) {
      for (const x of [1.001, NaN, Infinity]) expect(locate(domain, [x, 0])).toBeUndefined();
    }
  });

  it("projects points that are nearly on a surface", () => {
    const sphere = buildDomain({ shape: "sphere" });
    for (const direction of [
      [0, 0, 1],
      [1e-4, -2e-4, -1],
      [1, 0, 0],
      [1, 2, 3],
      [-2, 1, -0.1],
    ]) {
      const at = (radius) => direction.map((x) => (radius * x) / Math.hypot(...direction));
      for (const radius of [0.999, 1.001])
        expect(distance(positionAt(sphere, locate(sphere, at(radius))), at(1))).toBeLessThan(1e-7);
      expect(locate(sphere, at(1.01))).toBeUndefined();
    }
  });
});
