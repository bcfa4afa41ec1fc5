import type { Problem } from "../host/index.ts";

/** Radii 1 to 2. The first direction is radial. */
export const QUARTER_RING: Problem["geometry"] = {
  patches: [
    {
      degrees: [1, 2],
      knots: [
        [0, 0, 1, 1],
        [0, 0, 0, 1, 1, 1],
      ],
      points: [
        [1, 0],
        [2, 0],
        [1, 1],
        [2, 2],
        [0, 1],
        [0, 2],
      ],
      weights: [1, 1, Math.SQRT1_2, Math.SQRT1_2, 1, 1],
    },
  ],
};

export const ring = (inner: number): Problem["geometry"] => ({ shape: "annulus", inner, outer: 2 * inner });
