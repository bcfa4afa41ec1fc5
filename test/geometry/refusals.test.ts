import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { block, mappedPatch } from "./fixtures.ts";

const square = block([0, 0], [1, 1]);
const sheet = (map) => mappedPatch(map, [1, 1]);
const floor = sheet((u, v) => [u, v, 0]);

function refusal(action: () => unknown): InputError {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("The input was accepted.");
}

describe("bad values are refused at their place", () => {
  it.each([
    [{ shape: "rectangle", min: [0, 2] }, "max.1"],
    [{ shape: "box", max: [1, 1] }, "max"],
    [{ shape: "interval", periodic: ["y"] }, "periodic.0"],
    [{ shape: "disk", radius: 0 }, "radius"],
    [{ shape: "disk", center: [0, NaN] }, "center.1"],
    [{ shape: "sphere", center: [0, 0] }, "center"],
    [{ shape: "annulus", inner: 2, outer: 1 }, "inner"],
    [{ shape: "torus", radius: 1, tube: 1 }, "tube"],
    [{ shape: "lshape", size: 1, width: 1 }, "width"],
    [{ shape: "cylinder", height: -1 }, "height"],
    [{ patches: [] }, "patches"],
    [{ patches: new Array(4097).fill(square) }, "patches"],
    [{ patches: [square, block([0], [1])] }, "patches.1.degrees"],
    [{ patches: [square, floor] }, "patches.1.points.0"],
    [{ patches: [{ ...square, degrees: [1, 9] }] }, "patches.0.degrees.1"],
    [{ patches: [{ ...square, knots: [[0, 0, 1, 1]] }] }, "patches.0.knots"],
    [
      {
        patches: [
          {
            ...square,
            knots: [
              [0, 0, 1, 1],
              [0, 1, 0, 1],
            ],
          },
        ],
      },
      "patches.0.knots.1.2",
    ],
    [
      {
        patches: [
          {
            ...square,
            knots: [
              [0, 0, 1, 1],
              [0, 1, 1, 2],
            ],
          },
        ],
      },
      "patches.0.knots.1",
    ],
    [{ patches: [{ ...square, points: square.points.slice(1) }] }, "patches.0.points"],
    [{ patches: [{ ...square, points: square.points.with(2, [0, Infinity]) }] }, "patches.0.points.2"],
    [{ patches: [{ ...square, weights: [1, 1, 0, 1] }] }, "patches.0.weights.2"],
    [{ patches: [{ degrees: [1], knots: [[0, 0, 1, 1, 2, 2]], points: [[0], [1], [2], [3]] }] }, "patches.0.knots.0.2"],
    [{ patches: [square], boundaries: { wall: [[1, 1]] } }, "boundaries.wall.0"],
    [{ patches: [square], boundaries: { wall: [[0, 0]] } }, "boundaries.wall.0"],
    [{ patches: [square], boundaries: { "0:1": [[0, 2]] } }, "boundaries.0:1"],
    [{ patches: [square], boundaries: { all: [[0, 2]] } }, "boundaries.all"],
  ])("case %# at geometry.$1", (input, path) => {
    expect(refusal(() => buildDomain(input)).place.path.join(".")).toBe(`geometry.${path}`);
  });

  it("refuses oversized meshes before building them", () => {
    const path = (shape, elements) => refusal(() => buildSpace(buildDomain(shape), [2, 2], elements)).place.path;
    expect(path({ shape: "disk" }, [16385, 1])).toEqual(["mesh", "elements"]);
    expect(path({ shape: "disk" }, [16384, 16384])).toEqual(["mesh", "elements"]);
  });
});

describe("domains that would be solved wrongly are refused", () => {
  it.each([
    ["a bow tie", [sheet((u, v) => [u + v - 2 * u * v, v])], /patch 0 folds over/],
    ["a fold in a tilted plane", [sheet((u, v) => [u * (1 - 1.2 * v), v, v])], /patch 0 folds over/],
    ["a fold on a curved surface", [mappedPatch((u, v) => [u === 0.5 ? 2 : u, v, v * v], [2, 2])], /folds over/],
    ["a patch squashed to a line", [sheet((u, v) => [u + v, u + v])], /no area/],
    ["a patch with no width", [sheet((u) => [u, 0])], /no extent/],
    ["an empty span", [mappedPatch((u, v) => [Math.min(u, 0.5), v], [1, 1], [[0.5]])], /no area/],
    ["a T-junction", [square, block([1, 0], [2, 0.5]), block([1, 0.5], [2, 1])], /0:2 and [12]:1 touch/],
    ["a slight overlap of sides", [square, block([1, 0.99], [2, 2])], /0:2 and 1:1 touch/],
    [
      "a small block on a large face",
      [block([0, 0, 0], [9, 9, 9]), block([4, 4, 9], [4.1, 4.1, 10])],
      /1:5 and 0:6 touch/,
    ],
    [
      "beams laid across each other",
      [block([0, 9, 0], [20, 10, 1]), block([7, 0, 1], [8, 20, 2])],
      /0:6 and 1:5 touch/,
    ],
    [
      "sides with different parametrisations",
      [square, mappedPatch((u, v) => [1 + u, v * v], [1, 2])],
      /0:2 and 1:1 touch/,
    ],
    ["a fin on a plate", [floor, sheet((u, v) => [0.4, u, v])], /1:3 lies inside patch 0/],
    ["three sheets on an edge", [floor, sheet((u, v) => [-u, v, 0]), sheet((u, v) => [0, v, u])], /all meet/],
    [
      "a branching curve",
      [
        [1, 0],
        [0, 1],
        [-1, -1],
      ].map(([x, y]) => mappedPatch((t) => [t * x, t * y], [1])),
      /all meet/,
    ],
    ["a duplicate", [square, square], /patches 0 and 1 overlap/],
    ["a patch laid back on its neighbour", [square, block([0.5, 0], [1, 1])], /overlap/],
    ["a patch within another", [square, block([0.4, 0.4], [0.41, 0.41])], /overlap/],
    ["corners that overlap", [square, block([0.99, 0.99], [2, 2])], /inside patch/],
    [
      "a side folded onto itself",
      [
        {
          degrees: [1, 1],
          knots: [
            [0, 0, 1, 2, 3, 4, 4],
            [0, 0, 1, 1],
          ],
          points: [
            [2, 0],
            [1, 0],
            [0, 0],
            [1, 0],
            [2, 0],
            [2, 1],
            [1, 1],
            [-1, 0],
            [1, -1],
            [2, -1],
          ],
        },
      ],
      /0:3 folds onto itself/,
    ],
    [
      "a collapsed face whose weights do not factorise",
      [{ ...mappedPatch((u, v, w) => [u * (1 - w), v, w], [1, 1, 1]), weights: [1, 1, 1, 1, 1, 1, 1, 1.1] }],
      /collapses to an edge/,
    ],
    [
      "equal sides with different weight functions",
      [square, { ...mappedPatch((u, v) => [1 + u, v === 0.5 ? 1 / 3 : v], [1, 2]), weights: [1, 1, 1.5, 1.5, 2, 2] }],
      /0:2 and 1:1 meet but cannot be joined/,
    ],
  ])("%s", (_, patches, message) => {
    expect(refusal(() => buildDomain({ patches })).message).toMatch(message);
  });
});

describe("doubtful domains get a warning", () => {
  it.each([
    ["a negligible fold", [{ ...square, points: square.points.with(3, [0.499, 0.499]) }], /negligible/],
    ["a pinch", [mappedPatch((u, v) => [u * Math.abs(v - 0.5), v], [1, 1], [[], [0.5]])], /vanishes inside/],
    ["a narrow gap", [square, block([1.0003, 0], [2, 1])], /0:2 comes within 0.00030 of side 1:1/],
    ["patches that share only a corner", [square, block([1, 1], [2, 2])], /2 pieces/],
    ["sheets that cross", [floor, sheet((u, v) => [0.4, u, v - 0.5])], /2 pieces/],
  ])("%s", (_, patches, message) => {
    expect(buildDomain({ patches }).warnings[0]).toMatch(message);
  });
});
