import type { PatchRule } from "../../src/discretisation/quadrature.ts";
import { wrap, type Stencils } from "../../src/discretisation/stencils.ts";
import type { Axis, Space } from "../../src/geometry/types.ts";
import { generate, unroll } from "./generate.ts";

interface Operands extends Stencils {
  a: Float64Array;
  c: number;
  b: Float64Array;
  out: Float64Array;
}

/** Couples the line of `size` functions at `own` with the one at `other`, whose zero shift is stored from `entries`. */
type LinePair = (operands: Operands, entries: number, own: number, other: number, size: number) => void;

/**
 * Each stored entry serves both of its functions. The other line's values and sums slide past in registers. Its index
 * always wraps, which on an axis that is not periodic meets only zero entries.
 */
function generatePair(lowest: number, degree: number, localSize: number, same: boolean): LinePair {
  const top = degree - lowest;
  const inputs = same ? ["a"] : ["a", "b"];
  const each = (count: number, code: (k: number) => string): string => unroll(count, code);
  const read = (k: number): string =>
    `${inputs.map((x) => `${x}${k} = ${x}[other + ahead];`).join(" ")} if (++ahead === size) ahead = 0;`;
  const write = (k: number): string => `out[other + behind] += sum${k}; if (++behind === size) behind = 0;`;
  const couple = (k: number): string => {
    const at = `at + ${(lowest + k) * localSize}`;
    return same
      ? `const e${k} = mass[${at}] + c * stiffness[${at}]; total += e${k} * a${k}; sum${k} += e${k} * ownA;`
      : `const m${k} = mass[${at}], k${k} = c * stiffness[${at}];
        total += m${k} * a${k} + k${k} * b${k}; sum${k} += m${k} * ownA + k${k} * ownB;`;
  };
  return generate(`return ({ mass, stiffness, a, c, b, out }, entries, own, other, size) => {
    let behind = (${lowest} % size + size) % size, ahead = behind;
    ${each(top + 1, (k) => `let sum${k} = -0, a${k} = -0, b${k} = -0;`)}
    ${each(top, read)}
    for (let i = own, at = entries + own, end = own + size; i < end; i++, at++) {
      ${read(top)}
      const ownA = a[i], ownB = b[i];
      let total = ${lowest > 0 ? "mass[at] * ownA + c * stiffness[at] * ownB" : "-0"};
      ${each(top + 1, couple)}
      out[i] += total;
      ${write(0)}
      ${each(top, (k) => `sum${k} = sum${k + 1}; ${inputs.map((x) => `${x}${k} = ${x}${k + 1};`).join(" ")}`)}
      sum${top} = -0;
    }
    ${each(top, write)}
  };`);
}

/** M a + c K b from the stored stencils, line by line, so that the vectors stay in the cache while the stencils stream past once. */
export function stencilOperator(
  { degrees, localSize }: Space,
  patches: PatchRule[],
  stencils: Stencils,
): (a: Float64Array, c: number, b: Float64Array, out: Float64Array) => void {
  const [distinct, same] = [false, true].map((equal) => ({
    withItself: generatePair(1, degrees[0], localSize, equal),
    withOther: generatePair(-degrees[0], degrees[0], localSize, equal),
  }));
  const inside = (index: number, { periodic, size }: Axis): boolean => periodic || (index >= 0 && index < size);
  return (a, c, b, out) => {
    const operands = { mass: stencils.mass, stiffness: stencils.stiffness, a, c, b, out: out.fill(0) };
    const { withItself, withOther } = a === b ? same : distinct;
    for (const { rules, localOffset } of patches) {
      const [x, y, z] = rules.map((rule) => rule.axis);
      for (let line = 0; line < y.size * z.size; line++) {
        const j = line % y.size;
        const k = Math.floor(line / y.size);
        const own = localOffset + x.size * line;
        withItself(operands, 0, own, own, x.size);
        for (let shiftZ = 0; shiftZ <= z.degree; shiftZ++) {
          for (let shiftY = shiftZ === 0 ? 1 : -y.degree; shiftY <= y.degree; shiftY++) {
            if (!inside(j + shiftY, y) || !inside(k + shiftZ, z)) continue;
            const other = localOffset + x.size * (wrap(j + shiftY, y.size) + y.size * wrap(k + shiftZ, z.size));
            const shift = (2 * x.degree + 1) * (shiftY + (2 * y.degree + 1) * shiftZ);
            withOther(operands, shift * localSize, own, other, x.size);
          }
        }
      }
    }
  };
}
