import type { AxisMatrices } from "../../src/discretisation/separable.ts";
import { product } from "../../src/geometry/vector.ts";
import { generate, unroll } from "./generate.ts";

/** The vectors of one pass, and the lines that it runs along: `count` of them, `spacing` apart, from `base`. */
type Pass = (
  matrices: AxisMatrices,
  vectors: { sum: Float64Array; pending: Float64Array; nextSum: Float64Array; nextPending: Float64Array; c: number },
  stride: number,
  base: number,
  count: number,
  spacing: number,
) => void;

/** Lines along the first direction are taken this many at a time, to stay in the cache. */
const TILE = 48;

/** nextSum = M sum + c K pending, and unless it is the last pass nextPending = c M pending. A row serves all lines at once. */
function generatePass(width: number, same: boolean, last: boolean): Pass {
  const each = (code: (k: number) => string, separator?: string): string => unroll(width, code, separator);
  return generate(`return ({ mass, stiffness }, { sum, pending, nextSum, nextPending, c }, stride, base, count, spacing) => {
    const { rows, start, values: masses } = mass, stiffnesses = stiffness.values;
    for (let row = 0; row < rows; row++) {
      ${each(
        (k) => `const m${k} = masses[row * ${width} + ${k}], k${k} = c * stiffnesses[row * ${width} + ${k}];
        const to${k} = ((start[row] + ${k}) % rows - row) * stride, both${k} = m${k} + k${k};`,
      )}
      for (let line = 0, at = base + row * stride; line < count; line++, at += spacing) {
        ${each((k) => `const p${k} = pending[at + to${k}];`)}
        nextSum[at] = ${each((k) => (same ? `both${k} * p${k}` : `(m${k} * sum[at + to${k}] + k${k} * p${k})`), " + ")};
        ${last ? "" : `nextPending[at] = c * (${each((k) => `m${k} * p${k}`, " + ")});`}
      }
    }
  };`);
}

/**
 * M a + c K b on a box, one direction at a time. `sum` holds the terms that have met their one-dimensional K or need
 * none, and `pending` the term that has yet to.
 */
export function kroneckerOperator(
  matrices: AxisMatrices[],
): (a: Float64Array, c: number, b: Float64Array, out: Float64Array) => void {
  const size = product(matrices.map(({ mass }) => mass.rows));
  const last = matrices.length - 1;
  const passes = matrices.map(({ mass }, k) => generatePass(mass.width, false, k === last));
  const firstOfSame = generatePass(matrices[0].mass.width, true, last === 0);
  const scratch = Array.from({ length: 2 * last }, (): Float64Array => new Float64Array(size));
  return (a, c, b, out) => {
    let vectors = { sum: a, pending: b, nextSum: scratch[0] ?? out, nextPending: scratch[1] ?? out, c };
    const { rows } = matrices[0].mass;
    for (let line = 0; line < size / rows; line += TILE) {
      (a === b ? firstOfSame : passes[0])(
        matrices[0],
        vectors,
        1,
        line * rows,
        Math.min(TILE, size / rows - line),
        rows,
      );
    }
    for (let k = 1, stride = rows; k <= last; stride *= matrices[k++].mass.rows) {
      const [nextSum, nextPending] = k === last ? [out, out] : scratch.slice(2);
      vectors = { sum: vectors.nextSum, pending: vectors.nextPending, nextSum, nextPending, c: 1 };
      for (let base = 0; base < size; base += stride * matrices[k].mass.rows)
        passes[k](matrices[k], vectors, stride, base, stride, 1);
    }
  };
}
