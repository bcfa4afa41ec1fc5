import type { BandMatrix } from "../../src/spline/band-matrix.ts";
import type { Layout } from "../layout.ts";
import { unroll } from "../template.ts";
import type { ColumnWalk } from "./reduction.ts";

/** Each row's sums from every entry to its end. As K's rows sum to 0, these act on the steps between neighbours. */
function tailSums({ width, values }: BandMatrix): Float64Array {
  const sums = values.slice();
  for (let i = sums.length - 1; i >= 0; i--) if ((i + 1) % width !== 0) sums[i] += sums[i + 1];
  return sums;
}

/**
 * M a + c K (a + b) on a box, whose matrices are Kronecker products. A thread walks along the last direction. It sums
 * each plane across the others once, and keeps the 2p + 1 planes that the present row spans:
 *
 *     row = sum over planes j of  m_j (M' a + c K' (a + b))_j + c tail_j (step of M' (a + b) from plane j - 1 to j).
 */
export function boxOperator(layout: Layout, a: string, b?: string): { functions: string; walk: ColumnWalk } {
  const { dimension, degrees, tables } = layout;
  const { space, separable } = layout.discretisation;
  const [[matrices], [{ axes }]] = [separable, space.patches];
  const last = dimension - 1;
  const widths = degrees.map((degree) => 2 * degree + 1);
  const span = widths[last] - 1;
  const columns = space.dofs / axes[last].size;
  /** Past the end of an axis the entries are 0, so any function will do. */
  const neighbour = (k: number, moved: string): string => {
    const { size, periodic } = axes[k];
    return periodic ? `u32(${moved} + ${degrees[k] * size}) % ${size}u` : `u32(clamp(${moved}, 0, ${size - 1}))`;
  };
  const entry = (k: number, table: number, column: string): string =>
    `real(${table}u + own${k} * ${widths[k]}u + ${column})`;
  const entries = (k: number, name: string, column: string): string =>
    `let m${name} = ${entry(k, tables.reals(matrices[k].mass.values), column)};
    let k${name} = ${entry(k, tables.reals(matrices[k].stiffness.values), column)};`;
  const difference = b ? `(entry - centreA) + (${b} - centreB)` : "entry - centreA";
  const overLine = (line: string): string => `var plain = V(); var spread = V(); var bent = V();
    ${unroll(
      last === 0 ? 0 : widths[0],
      (i) => `{
      let at = ${line} + index0_${i};
      let entry = ${a};
      let difference = ${difference};
      plain += m0_${i} * entry; spread += m0_${i} * difference; bent += k0_${i} * difference;
    }`,
    )}`;
  const overPlane = [
    () => "let whole = centreA; let variation = V(); let weight = 1.0;",
    () => `${overLine("plane")} let whole = plain + c * bent; let variation = spread; let weight = lineWeight;`,
    () => `var whole = V(); var variation = V(); var weight = 0.0;
    for (var shift = 0u; shift < ${widths[1]}u; shift++) {
      ${entries(1, "1", "shift")}
      let line = plane + ${axes[0].size}u * (${neighbour(1, `i32(own1 + shift) - ${degrees[1]}`)});
      ${overLine("line")}
      whole += m1 * plain + c * (m1 * bent + k1 * spread);
      variation += m1 * spread;
      weight += m1 * lineWeight;
    }`,
  ][last]();
  const [masses, tails] = [
    tables.reals(matrices[last].mass.values),
    tables.reals("stiffness tails", () => tailSums(matrices[last].stiffness)),
  ];
  const functions = `${unroll(span + 1, (j) => `var<private> whole${j}: V;`)}
${unroll(span, (j) => `var<private> step${j}: V;`)}

fn operatorRow(slab: u32, local: u32, dof: u32, c: V) -> V {
  let own${last} = dof / ${columns}u;
  let plain = ${unroll(span + 1, (j) => `${entry(last, masses, `${j}u`)} * whole${j}`, " + ")};
  return plain + c * (${unroll(span, (j) => `${entry(last, tails, `${j + 1}u`)} * step${j}`, " + ")});
}`;
  const start = `let c = narrow(constant(slab % GROUPS));
  let own0 = column % ${axes[0].size}u;
  let own1 = column / ${axes[0].size}u;
  ${unroll(
    last === 0 ? 0 : widths[0],
    (i) => `${entries(0, `0_${i}`, `${i}u`)} let index0_${i} = ${neighbour(0, `i32(own0) + ${i - degrees[0]}`)};`,
  )}
  ${last === 0 ? "" : `let lineWeight = ${unroll(widths[0], (i) => `m0_${i}`, " + ")};`}
  var earlierA = V(); var earlierB = V(); var earlierVariation = V();`;
  const advance = `let plane = slab * DOFS + ${columns}u * (${neighbour(last, "position")});
    let at = plane + column;
    let centreA = ${a};
    let centreB = ${b ?? "V()"};
    ${overPlane}
    ${unroll(span, (j) => `whole${j} = whole${j + 1};`)}
    ${unroll(span - 1, (j) => `step${j} = step${j + 1};`)}
    whole${span} = whole;
    step${span - 1} = (variation - earlierVariation) + weight * ((centreA - earlierA) + (centreB - earlierB));
    earlierA = centreA; earlierB = centreB; earlierVariation = variation;`;
  return { functions, walk: { start, advance } };
}
