import type { Space } from "../geometry/types.ts";

/**
 * Kernels work in scaled coordinates (x - origin) / length, and in a measure by which a basis function has a mass
 * near 1, so that single precision serves any part equally, wherever it lies and whatever its units.
 */
export interface Scaling {
  origin: number[];
  /** A power of two, so scaling rounds nothing. */
  length: number;
  /** Multiplies the length, area or volume in scaled coordinates. */
  measure: number;
}

export function scalingOf({ domain, dofs }: Space): Scaling {
  const { min, max } = domain.bounds;
  const length = 2 ** Math.round(Math.log2(Math.max(...max.map((high, c) => high - min[c]))));
  const centre = max.map((high, c) => (high + min[c]) / 2);
  return {
    origin: centre.map((value) => (Math.abs(value) > 2 * length ? value : 0)),
    length,
    measure: 2 ** Math.round(Math.log2((dofs * length ** domain.dimension) / domain.measure)),
  };
}

/** The control points in scaled coordinates, three numbers to each. */
export function scaledControlPoints(space: Space, { origin, length }: Scaling): Float64Array {
  const width = space.domain.physicalDimension;
  const points = new Float64Array(3 * space.localSize);
  for (let i = 0; i < space.localSize; i++) {
    for (let c = 0; c < width; c++) points[3 * i + c] = (space.points[i * width + c] - origin[c]) / length;
  }
  return points;
}
