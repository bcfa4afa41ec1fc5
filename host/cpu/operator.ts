import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { PatchRule } from "../../src/discretisation/quadrature.ts";
import type { AxisMatrices } from "../../src/discretisation/separable.ts";
import { wrap, type Stencils } from "../../src/discretisation/stencils.ts";
import type { Space } from "../../src/geometry/types.ts";
import { applyAlong } from "../../src/spline/band-matrix.ts";

/** out = M a + c K b, on each patch's local functions. */
export type LocalOperator = (a: Float64Array, c: number, b: Float64Array, out: Float64Array) => void;

export function localOperator({ space, patches, stencils, separable }: Discretisation): LocalOperator {
  if (!stencils) return kroneckerOperator(separable[0], space.localSize);
  return (a, c, b, out) => {
    for (let i = 0; i < out.length; i++) out[i] = stencils.mass[i] * a[i] + c * stencils.stiffness[i] * b[i];
    for (const patch of patches) addOffDiagonals(stencils, space, patch, { a, c, b, out });
  };
}

/** Direction by direction, `sum` holds the terms that have met their K or need none, and `pending` those still to. */
function kroneckerOperator(matrices: AxisMatrices[], size: number): LocalOperator {
  const shape = matrices.map(({ mass }) => mass.rows);
  const scratch = Array.from({ length: 3 }, () => new Float64Array(size));
  return (a, c, b, out) => {
    let sum = a;
    let [pending, spare] = scratch;
    if (c !== 0) for (let i = 0; i < size; i++) pending[i] = c * b[i];
    matrices.forEach(({ mass, stiffness }, k) => {
      const next = (matrices.length - k) % 2 === 1 ? out : scratch[2];
      applyAlong(mass, k, shape, sum, next);
      sum = next;
      if (c === 0) return;
      applyAlong(stiffness, k, shape, pending, next, true);
      if (k === matrices.length - 1) return;
      applyAlong(mass, k, shape, pending, spare);
      [pending, spare] = [spare, pending];
    });
  };
}

interface Operands {
  a: Float64Array;
  c: number;
  b: Float64Array;
  out: Float64Array;
}

/** Line by line, so that the vectors stay in the cache while the stencils stream past once. */
function addOffDiagonals(stencils: Stencils, space: Space, patch: PatchRule, operands: Operands): void {
  const [x, y, z] = patch.rules.map((rule) => rule.axis);
  const inside = (index: number, axis: typeof x): boolean => axis.periodic || (index >= 0 && index < axis.size);
  const lineStart = (j: number, k: number): number =>
    patch.localOffset + x.size * (wrap(j, y.size) + y.size * wrap(k, z.size));
  for (let line = 0; line < y.size * z.size; line++) {
    const [j, k] = [line % y.size, Math.floor(line / y.size)];
    const own = lineStart(j, k);
    for (let shiftZ = 0; shiftZ <= z.degree; shiftZ++) {
      for (let shiftY = shiftZ === 0 ? 0 : -y.degree; shiftY <= y.degree; shiftY++) {
        if (!inside(j + shiftY, y) || !inside(k + shiftZ, z)) continue;
        const other = lineStart(j + shiftY, k + shiftZ);
        const outer = (2 * x.degree + 1) * (shiftY + (2 * y.degree + 1) * shiftZ);
        for (let shiftX = outer === 0 ? 1 : -x.degree; shiftX <= x.degree; shiftX++) {
          const entries = (outer + shiftX) * space.localSize;
          const turn = wrap(shiftX, x.size);
          if (x.periodic || shiftX >= 0) addPairs(stencils, operands, entries, own, other + turn, x.size - turn);
          if (x.periodic || shiftX < 0) addPairs(stencils, operands, entries, own + x.size - turn, other, turn);
        }
      }
    }
  }
}

function addPairs(
  { mass, stiffness }: Stencils,
  { a, c, b, out }: Operands,
  entries: number,
  own: number,
  other: number,
  count: number,
): void {
  const end = own + count;
  if (a === b) {
    for (let i = own, j = other; i < end; i++, j++) {
      const entry = mass[entries + i] + c * stiffness[entries + i];
      out[i] += entry * a[j];
      out[j] += entry * a[i];
    }
    return;
  }
  for (let i = own, j = other; i < end; i++, j++) {
    const m = mass[entries + i];
    const k = c * stiffness[entries + i];
    out[i] += m * a[j] + k * b[j];
    out[j] += m * a[i] + k * b[i];
  }
}
