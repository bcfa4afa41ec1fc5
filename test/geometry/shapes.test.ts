import { describe, expect, it } from "vitest";
import { describeDomain, toPatchesInput } from "../../src/geometry/describe.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { evaluatePatch, sampleGeometry } from "../../src/geometry/evaluate.ts";
import { parameterGrid } from "../../src/geometry/sides.ts";
import { basisAt } from "../../src/geometry/space-basis.ts";
import { buildSpace, estimateSpace } from "../../src/geometry/space.ts";
import { distance, product, range } from "../../src/geometry/vector.ts";
import { expectContinuous, fieldAt, SHAPES } from "./fixtures.ts";

const LISTS = [
  [0.07, 0.31, 0.9],
  [0.83, 0.42],
  [0.15, 0.6],
];

describe.each(SHAPES)("%j", (shape, measure) => {
  const domain = buildDomain(shape);
  const lists = LISTS.slice(0, domain.dimension);
  const mesh = [
    [3, 2, 4],
    [5, 3, 2],
  ].map((list) => list.slice(0, domain.dimension)) as [number[], number[]];

  it("has its closed-form measure, also once written out as patches", () => {
    expect(domain.measure / measure).toBeCloseTo(1, 11);
    const again = buildDomain(toPatchesInput(domain));
    expect(again.measure / measure).toBeCloseTo(1, 11);
    expect(again.warnings).toEqual([]);
    if (!domain.box) expect(again.sides).toEqual(domain.sides);
    for (const [name, sides] of domain.boundaries) expect(again.boundaries.get(name)).toEqual(sides);
  });

  it("has tangents and weight gradients that agree with differences, on grids and at points", () => {
    const patch = domain.patches.at(-1);
    const samples = sampleGeometry(patch, lists);
    parameterGrid(lists).forEach((parameters, i) => {
      const { position, tangents, weight } = evaluatePatch(patch, parameters);
      expect(
        distance(
          position,
          samples.position.map((values) => values[i]),
        ),
      ).toBeLessThan(1e-13);
      expect(samples.weight[i]).toBeCloseTo(weight, 13);
      parameters.forEach((t, k) => {
        const [before, after] = [t - 1e-6, t + 1e-6].map((moved) => evaluatePatch(patch, parameters.with(k, moved)));
        const difference = position.map((_, c) => (after.position[c] - before.position[c]) / 2e-6);
        expect(distance(tangents[k], difference)).toBeLessThan(1e-7);
        expect(
          distance(
            tangents[k],
            samples.tangents[k].map((values) => values[i]),
          ),
        ).toBeLessThan(1e-12);
        expect(samples.weightGradient[k][i]).toBeCloseTo((after.weight - before.weight) / 2e-6, 7);
      });
    });
  });

  it("has a continuous space of the estimated size", () => {
    const space = buildSpace(domain, ...mesh);
    expectContinuous(space);
    const elements = space.patches.reduce((sum, { axes }) => sum + product(axes.map((axis) => axis.elements)), 0);
    expect(estimateSpace(domain, ...mesh)).toEqual({ degrees: space.degrees, localSize: space.localSize, elements });
  });

  it("keeps its geometry under refinement", () => {
    const { physicalDimension } = domain;
    // A coordinate is not a periodic function.
    const space = buildSpace(domain.box ? buildDomain({ ...shape, periodic: [] }) : domain, ...mesh);
    domain.patches.forEach((source, patch) => {
      for (const parameters of parameterGrid(lists)) {
        const { dofs, values } = basisAt(space, { patch, parameters });
        const position = range(physicalDimension).map((c) =>
          values.reduce(
            (sum, r, i) => sum + r * space.points[space.numbering.indexOf(dofs[i]) * physicalDimension + c],
            0,
          ),
        );
        expect(distance(position, evaluatePatch(source, parameters).position)).toBeLessThan(1e-12);
      }
    });
  });
});

describe("built-in shapes", () => {
  it.each(["polar", "cubed"] as const)("put the %s sphere exactly on its radius", (layout) => {
    for (const patch of buildDomain({ shape: "sphere", radius: 3, layout }).patches) {
      for (const t of parameterGrid(LISTS.slice(0, 2)))
        expect(Math.hypot(...evaluatePatch(patch, t).position)).toBeCloseTo(3, 13);
    }
  });

  it("name boundaries of the right length", () => {
    const lengths = (shape) =>
      Object.fromEntries(describeDomain(buildDomain(shape)).boundaries.map((b) => [b.name, b.measure]));
    const near = (value) => expect.closeTo(value, 10);
    expect(lengths({ shape: "disk", layout: "five" })).toEqual({ outer: near(2 * Math.PI) });
    expect(lengths({ shape: "annulus", inner: 1e-7, outer: 1 })).toEqual({
      inner: near(2e-7 * Math.PI),
      outer: near(2 * Math.PI),
    });
    expect(lengths({ shape: "lshape", size: 3, width: 1 })).toEqual({
      top: near(1),
      right: near(1),
      outer: near(6),
      inner: near(4),
    });
    expect(lengths({ shape: "box", max: [1, 2, 3], periodic: ["x", "y"] })).toEqual({ front: near(2), back: near(2) });
    const { patches, boundaries } = buildDomain({ shape: "lshape", size: 3, width: 1 });
    expect(evaluatePatch(patches[0], [boundaries.get("right")[0].side, 0.5]).position).toEqual([3, 0.5]);
  });

  it("have a Jacobian that vanishes only where expected", () => {
    const vanishes = (shape) => [
      ...new Set(describeDomain(buildDomain(shape)).patches.map((p) => p.jacobian.vanishes)),
    ];
    expect(vanishes({ shape: "disk" })).toEqual(["boundary"]);
    expect(vanishes({ shape: "sphere" })).toEqual(["boundary"]);
    expect(vanishes({ shape: "disk", layout: "five" })).toEqual(["nowhere"]);
    expect(vanishes({ shape: "sphere", layout: "cubed" })).toEqual(["nowhere"]);
  });

  it("count their functions as tensor products do", () => {
    const count = (shape, degree, elements) => buildSpace(buildDomain(shape), [degree, degree], [elements, elements]);
    expect(count({ shape: "disk" }, 5, 16).dofs).toBe(21 * 21);
    expect(count({ shape: "rectangle", periodic: ["x", "y"] }, 5, 2).dofs).toBe(4);
    expect(count({ shape: "annulus", inner: 1, outer: 2 }, 2, 8)).toMatchObject({ dofs: 12 * 10, localSize: 12 * 10 });
    expect(count({ shape: "torus", radius: 2, tube: 1 }, 1, 8)).toMatchObject({
      degrees: [2, 2],
      dofs: 144,
      localSize: 144,
    });
    expect(count({ shape: "sphere" }, 2, 8).dofs).toBe(12 * 9 + 2);
    expect(count({ shape: "sphere", layout: "cubed" }, 4, 1).dofs).toBe(6 * 9 + 12 * 3 + 8);
  });

  it("are smooth across a periodic direction, even with fewer elements than the degree", () => {
    const space = buildSpace(buildDomain({ shape: "interval", periodic: ["x"] }), [5], [3]);
    const at = (t) => fieldAt(space, { patch: 0, parameters: [t] });
    expect((at(1e-7) - at(0)) / 1e-7).toBeCloseTo((at(1) - at(1 - 1e-7)) / 1e-7, 5);
  });
});
