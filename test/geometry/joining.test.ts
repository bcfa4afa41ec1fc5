import { describe, expect, it } from "vitest";
import { describeDomain, toPatchesInput } from "../../src/geometry/describe.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { parameterGrid } from "../../src/geometry/sides.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { range } from "../../src/geometry/vector.ts";
import { block, expectContinuous, fieldAt, mappedPatch } from "./fixtures.ts";

function permutations(items: number[]): number[][] {
  return items.length < 2
    ? [items]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

function joined(patches, degrees = [2, 3, 1], elements = [3, 2, 4]) {
  const domain = buildDomain({ patches });
  const space = buildSpace(domain, degrees.slice(0, domain.dimension), elements.slice(0, domain.dimension));
  expectContinuous(space);
  return { domain, space, ...describeDomain(domain) };
}

describe("interfaces", () => {
  it.each([1, 2, 3])(
    "join blocks that differ in degree and knots, in every orientation in %iD",
    (dimension) => {
      const first = mappedPatch((...t) => t, [1, 2, 1].slice(0, dimension), [[], [0.3], [0.6]]);
      for (const order of permutations(range(dimension))) {
        for (const flips of range(2 ** dimension)) {
          const map = (...t) => order.map((k, c) => ((flips >> k) & 1 ? 1 - t[k] : t[k]) + (c === 0 ? 1 : 0));
          const { interfaces, measure, warnings } = joined([
            first,
            mappedPatch(map, [2, 1, 1].slice(0, dimension), [[0.2], [0.7]]),
          ]);
          expect(interfaces).toHaveLength(1);
          expect(measure).toBeCloseTo(2, 12);
          expect(warnings).toEqual([]);
        }
      }
    },
    60_000,
  );

  it("carry knots through a grid of patches and share its vertices", () => {
    const patches = parameterGrid([range(3), range(3)]).map(([i, j]) => block([i, j], [i + 1, j + 1]));
    patches[0] = mappedPatch((u, v) => [u, v], [1, 1], [[0.25], []]);
    const { space, interfaces } = joined(patches, [1, 1], [1, 1]);
    expect(interfaces).toHaveLength(12);
    expect(space.dofs).toBe(5 * 4);
  });

  it("snap rounded knots, points and weights, and allow proportional weights", () => {
    const quarter = (inner, outer, weight, scale) => ({
      degrees: [2, 1],
      knots: [
        [0, 0, 0, 7, 7, 7],
        [2, 2, 3, 3],
      ],
      points: [inner, outer].flatMap((r) => [
        [r, 0],
        [r, r],
        [0, r],
      ]),
      weights: [1, weight, 1, 1, weight, 1].map((w) => w * scale),
    });
    const ring = joined([quarter(1, 2, Math.SQRT1_2, 1), quarter(2.000001, 3, 0.7071, 2.5)]);
    expect(ring.interfaces).toHaveLength(1);
    expect(ring.measure).toBeCloseTo(2 * Math.PI, 3);

    const thirds = joined([
      mappedPatch((u, v) => [u, v], [2, 2], [[], [0.333333]]),
      mappedPatch((u, v) => [1 + u, 1 - v], [2, 2], [[], [0.6666667]]),
    ]);
    expect(thirds.interfaces).toEqual([{ sides: ["0:2", "1:1"], reversed: true, swapped: false }]);
    expect(thirds.patches.map(({ controlPoints }) => controlPoints)).toEqual([
      [3, 4],
      [3, 4],
    ]);
  });

  it("join thin, tiny and distant patches, and no more than they should", () => {
    for (const [origin, width, height] of [
      [0, 1, 1e-7],
      [0, 1e-6, 1e-6],
      [1e6, 1, 1],
    ]) {
      const patches = [0, 1].map((i) =>
        block([origin + i * width, origin], [origin + (i + 1) * width, origin + height]),
      );
      const { interfaces, seams, collapsed, warnings } = describeDomain(buildDomain({ patches }));
      expect([interfaces.length, seams, collapsed, warnings]).toEqual([1, [], [], []]);
    }
  });
});

describe("seams", () => {
  it("close an unclamped curve", () => {
    const square = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ];
    const { space, seams } = joined(
      [{ degrees: [2], knots: [range(9)], points: [...square, ...square.slice(0, 2)] }],
      [2],
      [4],
    );
    expect(seams).toHaveLength(1);
    expect(space).toMatchObject({ dofs: 5, localSize: 5 });
  });

  it("close a Moebius strip whose knots are not symmetric", () => {
    const strip = (u, v) => {
      const radius = 3 + (v - 0.5) * Math.cos(Math.PI * u);
      return [
        radius * Math.cos(2 * Math.PI * u),
        radius * Math.sin(2 * Math.PI * u),
        (v - 0.5) * Math.sin(Math.PI * u),
      ];
    };
    const { seams, space } = joined([
      mappedPatch(
        strip,
        [2, 1],
        [
          [0.2, 0.4, 0.6, 0.8],
          [0.3, 0.4, 0.600001],
        ],
      ),
    ]);
    expect(seams).toEqual([{ sides: ["0:1", "0:2"], reversed: true, swapped: false }]);
    expect(space.patches[0].axes.map(({ periodic }) => periodic)).toEqual([false, false]);
  });

  it("do not wrap the axis where the weights are only proportional", () => {
    const [ring] = toPatchesInput(buildDomain({ shape: "annulus", inner: 1, outer: 2 })).patches;
    const { space, measure } = joined([{ ...ring, weights: ring.weights.map((w, i) => w * 1.1 ** (i % 9)) }]);
    expect(space.dofs).toBeLessThan(space.localSize);
    expect(measure).toBeCloseTo(3 * Math.PI, 9);
  });
});

describe("collapses", () => {
  const expectOneValue = (space, locations) => {
    const values = locations.map((parameters) => fieldAt(space, { patch: 0, parameters }));
    expect(Math.max(...values) - Math.min(...values)).toBeLessThan(1e-13);
  };
  const along = [0, 0.3, 0.45, 1];

  it("merge the tip of a triangle", () => {
    const { space, collapsed, boundaries } = joined([mappedPatch((u, v) => [u * (1 - v), v], [1, 1])]);
    expect(collapsed).toEqual(["0:4"]);
    expect(boundaries.map(({ name }) => name)).toEqual(["1", "2", "3", "0:1", "0:2", "0:3"]);
    expectOneValue(
      space,
      along.map((u) => [u, 1]),
    );
  });

  it("merge the edge of a wedge only across it", () => {
    const { space, collapsed } = joined(
      [mappedPatch((u, v, w) => [u * (1 - w), v, w], [1, 1, 1])],
      [1, 1, 1],
      [2, 2, 2],
    );
    expect(collapsed).toEqual(["0:6"]);
    expect(space.dofs).toBe(9 + 9 + 3);
    expectOneValue(
      space,
      along.map((u) => [u, 0.4, 1]),
    );
  });

  it("merge the apex of a pyramid", () => {
    const { space, measure } = joined([mappedPatch((u, v, w) => [u * (1 - w), v * (1 - w), w], [1, 1, 1])]);
    expect(measure).toBeCloseTo(1 / 3, 12);
    expectOneValue(space, parameterGrid([along, along, [1]]));
  });

  it("merge the axis and the centre of a solid ball", () => {
    const [shell] = toPatchesInput(buildDomain({ shape: "sphere" })).patches;
    const ball = {
      degrees: [...shell.degrees, 1],
      knots: [...shell.knots, [0, 0, 1, 1]],
      points: [...shell.points.map(() => [0, 0, 0]), ...shell.points],
      weights: [...shell.weights, ...shell.weights],
    };
    const { space, measure, collapsed, seams, warnings } = joined([ball]);
    expect(measure).toBeCloseTo((4 * Math.PI) / 3, 10);
    expect([collapsed, seams.length, warnings]).toEqual([["0:3", "0:4", "0:5"], 1, []]);
    expectOneValue(space, parameterGrid([along, along, [0]]));
    expectOneValue(space, parameterGrid([along, [1], [0.6]]));
  });

  it("merge one edge of a volume, and one span of a side", () => {
    const dented = joined([mappedPatch((u, v, w) => [u * (1 - v * w), v, w], [1, 1, 1])]);
    expect(dented.collapsed).toEqual([]);
    expectOneValue(
      dented.space,
      along.map((u) => [u, 1, 1]),
    );
    const fan = joined([mappedPatch((u, v) => [v === 1 && u === 0.5 ? 0 : u, v], [1, 1], [[0.5]])]);
    expectOneValue(
      fan.space,
      [0, 0.2, 0.5].map((u) => [u, 1]),
    );
  });
});

describe("patches as files write them", () => {
  it("become planar when z is constant, with a warning unless it is zero", () => {
    const at = (z) => buildDomain({ patches: [mappedPatch((u, v) => [u, v, z], [1, 1])] });
    expect(at(0)).toMatchObject({ physicalDimension: 2, warnings: [] });
    expect(at(2)).toMatchObject({ physicalDimension: 2, warnings: [expect.stringContaining("z = 2")] });
  });

  it("may be Bezier pieces with full knots between them", () => {
    const { patches, measure } = joined([{ degrees: [1], knots: [[0, 0, 1, 1, 2, 2]], points: [[0], [1], [1], [3]] }]);
    expect(patches[0].controlPoints).toEqual([3]);
    expect(measure).toBeCloseTo(3, 13);
  });

  it("may be left-handed", () => {
    const [{ jacobian }] = joined([mappedPatch((u, v) => [2 * v, 3 * u], [1, 1])]).patches;
    expect(jacobian).toMatchObject({ sign: -1, min: expect.closeTo(6), max: expect.closeTo(6), vanishes: "nowhere" });
  });

  it("keep names and units, lose joined sides from names, and are left unchanged", () => {
    const text = JSON.stringify({ patches: [block([0], [1]), block([1.000001], [2])], units: "mm" }).slice(0, -1);
    const source = `${text},"boundaries":{"__proto__":[[0,1],[0,2]],"joint":[[1,1]]}}`;
    const input = JSON.parse(source);
    const domain = buildDomain(input);
    expect([...domain.boundaries.keys()]).toEqual(["__proto__", "0:1", "1:2"]);
    expect(domain.boundaries.get("__proto__")).toEqual([{ patch: 0, side: 0 }]);
    expect(domain.units).toBe("mm");
    expect(JSON.stringify(input)).toBe(source);
  });
});
