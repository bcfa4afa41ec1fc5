// Exact NURBS for round shapes, centred on the origin.
import { clampedKnots } from "../spline/knots.ts";
import type { PatchInput } from "./types.ts";
import { range } from "./vector.ts";

interface Curve {
  degree: number;
  knots: number[];
  points: number[][];
  weights: number[];
}

const QUARTER_WEIGHTS = [1, Math.SQRT1_2, 1];

function bezierKnots(degree: number): number[] {
  return Array.from(clampedKnots(degree));
}

/** Turns a point of the plane anticlockwise, without the rounding of sines and cosines. */
function turn([x, y]: number[], quarters: number): number[] {
  return quarters === 0 ? [x, y] : turn([0 - y, x], quarters - 1);
}

/** Quarters of the unit circle, anticlockwise from `start` quarter turns past the x axis. */
function arc(start: number, quarters: number): Curve {
  const joints = range(quarters - 1, 1).map((i) => ({ at: i / quarters, multiplicity: 2 }));
  const indices = range(2 * quarters + 1);
  return {
    degree: 2,
    knots: Array.from(clampedKnots(2, joints)),
    points: indices.map((i) => turn([1, i % 2], start + (i >> 1))),
    weights: indices.map((i) => QUARTER_WEIGHTS[i % 2]),
  };
}

/** Sweeps a profile of points (radius) or (radius, z) round the z axis, which becomes direction 0. */
function revolve(profile: Curve): PatchInput {
  const circle = arc(0, 4);
  return {
    degrees: [circle.degree, profile.degree],
    knots: [circle.knots, profile.knots],
    points: profile.points.flatMap(([radius, ...z]) => circle.points.map(([x, y]) => [radius * x, radius * y, ...z])),
    weights: profile.weights.flatMap((across) => circle.weights.map((around) => around * across)),
  };
}

/** An annulus between two radii, or a cylinder between two points (radius, z). */
export function revolvedSegment(from: number[], to: number[]): PatchInput {
  return revolve({ degree: 1, knots: bezierKnots(1), points: [from, to], weights: [1, 1] });
}

/** A sphere or a torus: quarters of a circle `offset` from the z axis, starting at its lowest point. */
export function revolvedArc(offset: number, radius: number, quarters: number): PatchInput {
  const profile = arc(3, quarters);
  return revolve({ ...profile, points: profile.points.map(([x, z]) => [offset + radius * x, radius * z]) });
}

/** A biquadratic square with corners at (±corner, ±corner) and the middle control points of its edges `bulge` out. */
function roundedSquare(corner: number, bulge: number, edgeWeight: number, centreWeight: number): Required<PatchInput> {
  const net = range(9).map((index) => [(index % 3) - 1, Math.floor(index / 3) - 1]);
  return {
    degrees: [2, 2],
    knots: [bezierKnots(2), bezierKnots(2)],
    points: net.map(([i, j]) => (i !== 0 && j !== 0 ? [i * corner, j * corner] : [i * bulge, j * bulge])),
    weights: net.map(([i, j]) => [centreWeight, edgeWeight, 1][Math.abs(i) + Math.abs(j)]),
  };
}

export function disk(radius: number): PatchInput {
  return roundedSquare(radius * Math.SQRT1_2, radius * Math.SQRT2, Math.SQRT1_2, 1);
}

/** A central square, then four patches round it whose direction 1 runs outwards. */
export function fivePatchDisk(radius: number): PatchInput[] {
  // The centre's edges bulge so that the three patches at each of its corners meet at about equal angles.
  const centre = roundedSquare(0.38 * radius, 0.48 * radius, Math.SQRT1_2, 1);
  const rightEdges = [centre, disk(radius)].flatMap(({ points }) => [points[2], points[5], points[8]]);
  const rim = range(4).map((quarters) => ({
    degrees: [2, 1],
    knots: [bezierKnots(2), bezierKnots(1)],
    points: rightEdges.map((point) => turn(point, quarters)),
    weights: [...QUARTER_WEIGHTS, ...QUARTER_WEIGHTS],
  }));
  return [centre, ...rim];
}

/** The Bernstein coefficients of the product of two biquadratics. */
function biquadraticProduct(a: number[], b: number[]): number[] {
  const binomials = (row: number[]): number[] => row.flatMap((second) => row.map((first) => first * second));
  const quadratic = binomials([1, 2, 1]);
  const quartic = binomials([1, 4, 6, 4, 1]);
  const widen = (index: number): number => (index % 3) + 5 * Math.floor(index / 3);
  const result = quartic.map(() => 0);
  for (const i of range(9)) {
    for (const j of range(9)) result[widen(i) + widen(j)] += quadratic[i] * a[i] * quadratic[j] * b[j];
  }
  return result.map((value, index) => value / quartic[index]);
}

/**
 * Six biquartic faces. Seen from the north pole, the bottom face of a spherical cube projects stereographically to a
 * square of 30 degree arcs; the inverse projection is quadratic, so it doubles that square's degree.
 */
export function cubedSphere(radius: number): PatchInput[] {
  const cosine = Math.cos(Math.PI / 12);
  const { points, weights: w } = roundedSquare((Math.sqrt(3) - 1) / 2, Math.SQRT2 / cosine - 1, cosine, cosine ** 2);
  const [x, y] = [0, 1].map((c) => points.map((point, i) => point[c] * w[i]));
  const [xw, yw, xx, yy, ww] = [x, y, x, y, w].map((factor, i) => biquadraticProduct(factor, i < 2 ? w : factor));
  const weights = ww.map((_, i) => xx[i] + yy[i] + ww[i]);
  const bottom = weights.map((weight, i) =>
    [2 * xw[i], 2 * yw[i], xx[i] + yy[i] - ww[i]].map((value) => (radius * value) / weight),
  );
  return range(6).map((face) => ({
    degrees: [4, 4],
    knots: [bezierKnots(4), bezierKnots(4)],
    points: bottom.map(([a, b, c]) => {
      const outward = face % 2 ? [a, b, -c] : [b, a, c];
      return range(3).map((coordinate) => outward[(coordinate + (face >> 1)) % 3]);
    }),
    weights,
  }));
}
