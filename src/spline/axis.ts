import type { Axis } from "../geometry/types.ts";
import { findSpan } from "./basis.ts";
import { functionCount } from "./knots.ts";

function createAxis(knots: Float64Array, degree: number, size: number, periodic: boolean): Axis {
  const first: number[] = [];
  for (let span = degree; span < functionCount(knots, degree); span++) {
    if (knots[span + 1] > knots[span]) first.push(span - degree);
  }
  const breaks = Float64Array.from([...first.map((index) => knots[index + degree]), 1]);
  return { degree, knots, breaks, elements: first.length, first: Int32Array.from(first), size, periodic };
}

/** The axis of clamped knots on [0, 1]. If it is `closed`, its first and last functions are one. */
export function clampedAxis(knots: Float64Array, degree: number, closed = false): Axis {
  return createAxis(knots, degree, functionCount(knots, degree) - (closed ? 1 : 0), closed);
}

/** Uniform B-splines that wrap round [0, 1] with full smoothness. */
export function periodicAxis(degree: number, elements: number): Axis {
  const knots = Float64Array.from({ length: elements + 2 * degree + 1 }, (_, i) => (i - degree) / elements);
  return createAxis(knots, degree, elements, true);
}

/** The element that holds a parameter. A break belongs to the element after it, and what lies past an end to that end. */
export function elementAt(axis: Axis, parameter: number): number {
  return findSpan(axis.breaks, 0, parameter);
}
