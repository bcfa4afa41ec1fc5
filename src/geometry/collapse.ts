// Parts of a patch's boundary that have shrunk to a point or a curve.
import { clampedAxis } from "../spline/axis.ts";
import { findSpan } from "../spline/basis.ts";
import { controlPoint, netShape, stridesOf, tensorIndices } from "./patch.ts";
import { geometryError } from "./refusal.ts";
import { sideIndices, sideName, tangentialDirections } from "./sides.ts";
import { WEIGHT_TOLERANCE } from "./tolerance.ts";
import type { Patch } from "./types.ts";
import { distance, range } from "./vector.ts";

/** A stretch of the boundary along which the position does not change. */
export interface Collapse {
  direction: number;
  /** The parameters along `direction` between which it lies. */
  from: number;
  to: number;
  /** The sides that hold it: one, or two for an edge of a volume. */
  sides: number[];
}

/** The control points of a collapse, on a net of any refinement, as lines that each stand for one point. */
export function collapsedLines(patch: Patch, { direction, from, to, sides }: Collapse): Int32Array[] {
  const shape = netShape(patch);
  const knots = patch.knots[direction];
  const first = findSpan(knots, patch.degrees[direction], from) - patch.degrees[direction];
  const starts = shape.map((size, k) => {
    const side = sides.find((held) => held >> 1 === k);
    return k === direction ? [first] : side === undefined ? range(size) : [(side & 1) * (size - 1)];
  });
  const stride = stridesOf(shape)[direction];
  const length = knots.indexOf(to, first) - first;
  return Array.from(tensorIndices(shape, starts), (start) => Int32Array.from({ length }, (_, i) => start + i * stride));
}

function isCollapsed(patch: Patch, collapse: Collapse, tolerance: number): boolean {
  return collapsedLines(patch, collapse).every((line) =>
    line.every((index) => distance(controlPoint(patch, index), controlPoint(patch, line[0])) <= tolerance),
  );
}

/** The directions along which a whole side stands still. */
export function stillDirections(patch: Patch, side: number, tolerance: number): number[] {
  return tangentialDirections(patch.degrees.length, side).filter((direction) =>
    isCollapsed(patch, { direction, from: 0, to: 1, sides: [side] }, tolerance),
  );
}

/** A face whose control points lie on one polygon is a single curve only if its weights factorise too. */
export function checkCollapsedFace(patch: Patch, index: number, side: number): void {
  const shape = netShape(patch);
  const weights = Array.from(sideIndices(shape, side), (point) => patch.weights[point]);
  const width = shape[tangentialDirections(3, side)[0]];
  const factorises = weights.every((weight, i) => {
    const expected = (weights[i % width] * weights[i - (i % width)]) / weights[0];
    return Math.abs(weight / expected - 1) <= WEIGHT_TOLERANCE;
  });
  if (factorises) return;
  throw geometryError(
    `side ${sideName({ patch: index, side })} collapses to an edge, but its weights vary in a way that keeps it ` +
      "from being merged; make them a product of one factor per direction",
  );
}

/** Every collapse of a patch: whole sides, edges of a volume, and single knot spans of either. */
export function findCollapses(patch: Patch, tolerance: number): Collapse[] {
  const dimension = patch.degrees.length;
  return range(dimension).flatMap((direction) => {
    const across = range(2 * dimension).filter((side) => side >> 1 !== direction);
    const edges = across.flatMap((a) => across.filter((b) => b >> 1 > a >> 1).map((b) => [a, b]));
    const { breaks, elements } = clampedAxis(patch.knots[direction], patch.degrees[direction]);
    return [...across.map((side) => [side]), ...edges].flatMap((sides) => {
      const whole = { direction, from: 0, to: 1, sides };
      if (isCollapsed(patch, whole, tolerance)) return [whole];
      // A short span of a fine net is not a collapse, so single spans get no allowance for rounding in files.
      return range(elements)
        .map((e) => ({ direction, from: breaks[e], to: breaks[e + 1], sides }))
        .filter((span) => isCollapsed(patch, span, 1e-6 * tolerance));
    });
  });
}
