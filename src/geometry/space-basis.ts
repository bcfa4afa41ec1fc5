import { elementAt } from "../spline/axis.ts";
import { basisFunctions } from "../spline/basis.ts";
import type { Location, Space } from "./types.ts";

/**
 * The rational functions that do not vanish at a point, by global number, the first direction fastest. A number repeats
 * where functions wrap or merge, so that a field's value is still the sum of `values[i] coefficients[dofs[i]]`.
 */
export function basisAt(space: Space, { patch, parameters }: Location): { dofs: Int32Array; values: Float64Array } {
  const { axes, offset } = space.patches[patch];
  const total = axes.reduce((count, { degree }) => count * (degree + 1), 1);
  const dofs = new Int32Array(total);
  const values = new Float64Array(total);
  const factors = new Float64Array(Math.max(...space.degrees) + 1);
  dofs[0] = offset;
  values[0] = 1;
  for (let k = 0, count = 1, stride = 1; k < axes.length; k++) {
    const { knots, degree, size } = axes[k];
    const first = axes[k].first[elementAt(axes[k], parameters[k])];
    basisFunctions(knots, degree, first + degree, parameters[k], factors);
    // Backwards, so that the block for the earlier directions is overwritten last.
    for (let a = degree; a >= 0; a--) {
      for (let i = 0; i < count; i++) {
        dofs[a * count + i] = dofs[i] + ((first + a) % size) * stride;
        values[a * count + i] = values[i] * factors[a];
      }
    }
    count *= degree + 1;
    stride *= size;
  }

  let weight = 0;
  for (let i = 0; i < total; i++) weight += values[i] *= space.weights[dofs[i]];
  for (let i = 0; i < total; i++) {
    values[i] /= weight;
    dofs[i] = space.numbering[dofs[i]];
  }
  return { dofs, values };
}
