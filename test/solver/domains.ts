import type { PatchesInput, PatchInput } from "../../host/index.ts";

/** One Bézier patch whose control points are the images of an even grid. */
export function bezier(degrees: number[], map: (...t: number[]) => number[]): PatchInput {
  const grid = degrees.reduce<number[][]>(
    (points, degree) =>
      Array.from({ length: degree + 1 }, (_, i) => points.map((point) => [...point, i / degree])).flat(),
    [[]],
  );
  const knots = degrees.map((degree) => Array.from({ length: 2 * degree + 2 }, (_, i) => Number(i > degree)));
  return { degrees, knots, points: grid.map((t) => map(...t)) };
}

const bent = (x: number, y: number) => [x + 0.2 * x * y, y - 0.15 * x * y];

/** Three distorted patches round a re-entrant corner. One is left-handed, and their directions are swapped and reversed. */
export const TWISTED_PATCHES: PatchesInput = {
  patches: [
    bezier([1, 1], (s, t) => bent(s - 1, t - 1)),
    bezier([1, 1], (s, t) => bent(t, -s)),
    bezier([1, 1], (s, t) => bent(-s, t)),
  ],
};

const sheared = (x: number, y: number, z: number) => [x + 0.2 * y * z, y + 0.1 * x * z, z];

/** Two blocks whose shared face has its directions swapped, and one of them reversed. */
export const TWISTED_BLOCKS: PatchesInput = {
  patches: [
    bezier([1, 1, 1], (r, s, t) => sheared(r - 1, s, t)),
    bezier([1, 1, 1], (r, s, t) => sheared(1 - t, s, 1 - r)),
  ],
};

/** A quarter of the ring between radii 1 and 2, which is rational. */
export const QUARTER_RING: PatchesInput = {
  patches: [
    {
      ...bezier([2, 1], (s, t) => [(1 + t) * Number(s < 1), (1 + t) * Number(s > 0)]),
      weights: [1, Math.SQRT1_2, 1, 1, Math.SQRT1_2, 1],
    },
  ],
};

/** The unit circle, as two rational halves that run against each other. */
export const CIRCLE: PatchesInput = {
  patches: [1, -1].map((sign) => ({
    degrees: [2],
    knots: [[0, 0, 0, 0.5, 0.5, 1, 1, 1]],
    points: [
      [1, 0],
      [1, sign],
      [0, sign],
      [-1, sign],
      [-1, 0],
    ],
    weights: [1, Math.SQRT1_2, 1, Math.SQRT1_2, 1],
  })),
};

/** The same patches, with each coordinate c moved to origin + length c. */
export function moved({ patches }: PatchesInput, origin: number, length: number): PatchesInput {
  return {
    patches: patches.map((patch) => ({ ...patch, points: patch.points.map((p) => p.map((c) => origin + length * c)) })),
  };
}
