import { expect } from "vitest";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { neighbourParameters, parameterGrid, sideGrid } from "../../src/geometry/sides.ts";
import { basisAt } from "../../src/geometry/space-basis.ts";
import type { Location, PatchInput, ShapeInput, Space } from "../../src/geometry/types.ts";
import { distance, range } from "../../src/geometry/vector.ts";
import { clampedKnots } from "../../src/spline/knots.ts";

/** Every built-in shape, with its measure in closed form. */
export const SHAPES: [ShapeInput, number][] = [
  [{ shape: "interval", min: [-1], max: [2], periodic: ["x"] }, 3],
  [{ shape: "rectangle", max: [2, 3], periodic: ["y"] }, 6],
  [{ shape: "box", min: [-1, 0, 0] }, 2],
  [{ shape: "disk", center: [1, 2], radius: 2 }, 4 * Math.PI],
  [{ shape: "disk", layout: "five" }, Math.PI],
  [{ shape: "annulus", inner: 1, outer: 2 }, 3 * Math.PI],
  [{ shape: "lshape", size: 3, width: 1 }, 5],
  [{ shape: "sphere", radius: 2 }, 16 * Math.PI],
  [{ shape: "sphere", center: [1, 2, 3], layout: "cubed" }, 4 * Math.PI],
  [{ shape: "torus", radius: 2, tube: 0.5 }, 4 * Math.PI ** 2],
  [{ shape: "cylinder", radius: 2, height: 3 }, 12 * Math.PI],
];

/** A patch with simple interior knots whose control points are the images of its Greville points. */
export function mappedPatch(map: (...t: number[]) => number[], degrees: number[], inside: number[][] = []): PatchInput {
  const breaks = degrees.map((_, k) => (inside[k] ?? []).map((at) => ({ at, multiplicity: 1 })));
  const knots = degrees.map((degree, k) => [...clampedKnots(degree, breaks[k])]);
  const greville = degrees.map((degree, k) =>
    range(knots[k].length - degree - 1, 1).map((i) => knots[k].slice(i, i + degree).reduce((a, b) => a + b) / degree),
  );
  return { degrees, knots, points: parameterGrid(greville).map((t) => map(...t)) };
}

/** An axis-aligned block as one multilinear patch. */
export function block(min: number[], max: number[]): PatchInput {
  return mappedPatch(
    (...t) => t.map((s, k) => min[k] + s * (max[k] - min[k])),
    min.map(() => 1),
  );
}

export function fieldAt(space: Space, location: Location): number {
  const { dofs, values } = basisAt(space, location);
  return values.reduce((sum, value, i) => sum + value * Math.sin(12.9898 * (dofs[i] + 1) ** 2), 0);
}

/** A field with scattered coefficients, and the position, must agree from both sides of every interface. */
export function expectContinuous(space: Space): void {
  const { patches, sides, dimension, box } = space.domain;
  sides.forEach((own, patch) =>
    own.forEach((beyond, side) => {
      if (beyond.kind !== "interface") return;
      for (const parameters of sideGrid(dimension, side, () => [0, 0.21, 0.58, 0.93])) {
        const there = { patch: beyond.patch, parameters: neighbourParameters(beyond, parameters) };
        expect(fieldAt(space, there)).toBeCloseTo(fieldAt(space, { patch, parameters }), 11);
        const [a, b] = [
          evaluatePatch(patches[patch], parameters),
          evaluatePatch(patches[there.patch], there.parameters),
        ];
        if (!box) expect(distance(a.position, b.position)).toBeLessThan(1e-12);
      }
    }),
  );
}
