import type { Space } from "../geometry/types.ts";

/**
 * Blends coefficients towards a value, wholly in the middle of a ball and smoothly less towards its rim. Working on
 * control points cannot overshoot. A brush finer than the mesh is widened, so that it always leaves a mark.
 */
export function paintBall(
  space: Space,
  coefficients: Float64Array,
  center: number[],
  radius: number,
  value: number,
): Float64Array {
  const { points, numbering, localSize } = space;
  const distances = new Float64Array(space.dofs).fill(Infinity);
  for (let i = 0; i < localSize; i++) {
    let squared = 0;
    for (let c = 0; c < center.length; c++) squared += (points[i * center.length + c] - center[c]) ** 2;
    distances[numbering[i]] = Math.min(distances[numbering[i]], Math.sqrt(squared));
  }
  const spacing = (space.domain.measure / space.dofs) ** (1 / space.domain.dimension);
  const reach = Math.max(radius, 1.5 * spacing);
  return coefficients.map((old, dof) => {
    const inside = Math.min(Math.max(2 * (1 - distances[dof] / reach), 0), 1);
    return old + inside * inside * (3 - 2 * inside) * (value - old);
  });
}
