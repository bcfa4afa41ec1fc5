import type { Bindings } from "../kernel.ts";
import type { Layout } from "../layout.ts";
import { unroll } from "../template.ts";
import { functionAt } from "./patches.ts";

export function operatorBindings({ discretisation }: Layout): Bindings {
  return discretisation.stencils ? { mass: "read", stiffness: "read" } : {};
}

/**
 * `fn operatorRow(slab, local, c) -> V`: one row of M a + c K (a + b) on one patch, from WGSL for the entries of a,
 * and of b if there is one, at `at`. K multiplies differences from the row's own entry, so that it gives exactly 0 for
 * a constant and loses nothing on a fine mesh.
 */
export function operatorRow(layout: Layout, a: string, b?: string): string {
  const { dimension, degrees } = layout;
  const { space, stencils } = layout.discretisation;
  const periodic = (k: number): boolean[] => space.patches.map(({ axes }) => axes[k].periodic);
  /** Sets `index${name}` to the neighbour `shift` away along direction k, and `inside${name}` to whether there is one. */
  const neighbour = (k: number, shift: string, name: string): string => {
    const [size, moved] = [layout.size(k), `i32(own[${k}]) + ${shift}`];
    if (!periodic(k).includes(true)) {
      return `let inside${name} = u32(${moved}) < ${size}; let index${name} = select(own[${k}], u32(${moved}), inside${name});`;
    }
    return `let inside${name} = u32(${moved}) < ${size} || ${layout.perAxis(k, ({ axis }) => Number(axis.periodic))} == 1u;
      let index${name} = u32(${moved} + ${degrees[k]} * i32(${size})) % ${size};`;
  };
  const width = 2 * degrees[0] + 1;
  const read = (i: number): string => `let other = line + index0_${i};
      let at = slab * DOFS + ${layout.global("other")};
      let entry = ${a};
      let difference = ${b ? `(entry - ownA) + (${b} - ownB)` : "entry - ownA"};`;
  const parts = stencils ? storedRow(width, read) : kroneckerRow(layout, read);
  const overLines = (k: number): string => {
    if (k === 0) {
      const line =
        dimension === 1 ? "0u" : `${layout.size(0)} * (index1${dimension > 2 ? ` + ${layout.size(1)} * index2` : ""})`;
      const shift =
        dimension === 1 ? "0" : `${width} * (shift1${dimension > 2 ? ` + ${2 * degrees[1] + 1} * shift2` : ""})`;
      return `let line = ${layout.perPatch(({ localOffset }) => localOffset)} + ${line};
        let lineShift = ${shift};
        ${parts.line}`;
    }
    return `for (var shift${k} = -${degrees[k]}; shift${k} <= ${degrees[k]}; shift${k}++) {
      ${neighbour(k, `shift${k}`, String(k))}
      if (inside${k}) { ${parts.enter(k)} ${overLines(k - 1)} }
    }`;
  };
  return `${functionAt(layout)}
fn operatorRow(slab: u32, local: u32, dof: u32, c: V) -> V {
  let own = functionAt(local);
  let part = own.w;
  let at = slab * DOFS + dof;
  let ownA = ${a};
  ${b ? `let ownB = ${b};` : ""}
  ${unroll(width, (i) => neighbour(0, `${i - degrees[0]}`, `0_${i}`))}
  ${parts.start}
  var massSum = V();
  var stiffnessSum = V();
  ${overLines(dimension - 1)}
  return massSum + c * stiffnessSum;
}`;
}

interface RowParts {
  start: string;
  enter: (direction: number) => string;
  line: string;
}

/** Half of each symmetric stencil is stored. The other half is read from the neighbour's row. */
function storedRow(width: number, read: (i: number) => string): RowParts {
  const line = unroll(
    width,
    (i) => `if (inside0_${i}) {
      ${read(i)}
      let shift = lineShift + ${i - (width - 1) / 2};
      let stored = u32(abs(shift)) * LOCALS + select(local, other, shift < 0);
      massSum += mass[stored] * entry;
      stiffnessSum += stiffness[stored] * difference;
    }`,
  );
  return { start: "", enter: () => "", line };
}

/** On a box the entries are products of one-dimensional ones, and a line's sums are shared by all terms. */
function kroneckerRow({ discretisation, tables, degrees, dimension }: Layout, read: (i: number) => string): RowParts {
  const [matrices] = discretisation.separable;
  const entry = (k: number, name: "mass" | "stiffness", column: string): string =>
    `real(${tables.reals(matrices[k][name].values)}u + own[${k}] * ${2 * degrees[k] + 1}u + ${column})`;
  const width = 2 * degrees[0] + 1;
  const top = dimension - 1;
  return {
    start: unroll(
      width,
      (i) => `let m0_${i} = ${entry(0, "mass", `${i}u`)}; let k0_${i} = ${entry(0, "stiffness", `${i}u`)};`,
    ),
    enter: (k) => {
      const [mass, stiffness] = (["mass", "stiffness"] as const).map((name) =>
        entry(k, name, `u32(shift${k} + ${degrees[k]})`),
      );
      if (k === top) return `let m${k} = ${mass}; let k${k} = ${stiffness};`;
      return `let here${k} = ${mass}; let m${k} = here${k} * m${k + 1}; let k${k} = here${k} * k${k + 1} + ${stiffness} * m${k + 1};`;
    },
    line: `var plain = V(); var spread = V(); var bent = V();
      ${unroll(width, (i) => `{ ${read(i)} plain += m0_${i} * entry; spread += m0_${i} * difference; bent += k0_${i} * difference; }`)}
      ${dimension === 1 ? "massSum = plain; stiffnessSum = bent;" : "massSum += m1 * plain; stiffnessSum += m1 * bent + k1 * spread;"}`,
  };
}
