import type { Bindings } from "../kernel.ts";
import type { Layout } from "../layout.ts";
import { unroll } from "../template.ts";
import { boxOperator } from "./box-operator.ts";
import { functionAt } from "./patches.ts";
import type { ColumnWalk } from "./reduction.ts";

export function operatorBindings({ discretisation }: Layout): Bindings {
  return discretisation.stencils ? { mass: "read", stiffness: "read" } : {};
}

/**
 * `fn operatorRow(slab, local, dof, c) -> V`: one row of M a + c K (a + b) on one patch, from WGSL for the entries of a,
 * and of b if there is one, at `at`. K multiplies differences, so that it gives exactly 0 for a constant and loses
 * nothing on a fine mesh. If there is a `walk`, the rows must be visited by it.
 */
export function operatorRow(layout: Layout, a: string, b?: string): { functions: string; walk?: ColumnWalk } {
  return layout.discretisation.stencils ? { functions: storedRow(layout, a, b) } : boxOperator(layout, a, b);
}

/** Half of each symmetric stencil is stored. The other half is read from the neighbour's row. */
function storedRow(layout: Layout, a: string, b?: string): string {
  const { dimension, degrees } = layout;
  const { space } = layout.discretisation;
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
  const addEntry = (i: number): string => `if (inside0_${i}) {
      let other = line + index0_${i};
      let at = slab * DOFS + ${layout.global("other")};
      let entry = ${a};
      let difference = ${b ? `(entry - ownA) + (${b} - ownB)` : "entry - ownA"};
      let shift = lineShift + ${i - degrees[0]};
      let stored = u32(abs(shift)) * LOCALS + select(local, other, shift < 0);
      massSum += mass[stored] * entry;
      stiffnessSum += stiffness[stored] * difference;
    }`;
  const overLines = (k: number): string => {
    if (k === 0) {
      const line =
        dimension === 1 ? "0u" : `${layout.size(0)} * (index1${dimension > 2 ? ` + ${layout.size(1)} * index2` : ""})`;
      const shift =
        dimension === 1 ? "0" : `${width} * (shift1${dimension > 2 ? ` + ${2 * degrees[1] + 1} * shift2` : ""})`;
      return `let line = ${layout.perPatch(({ localOffset }) => localOffset)} + ${line};
        let lineShift = ${shift};
        ${unroll(width, addEntry)}`;
    }
    return `for (var shift${k} = -${degrees[k]}; shift${k} <= ${degrees[k]}; shift${k}++) {
      ${neighbour(k, `shift${k}`, String(k))}
      if (inside${k}) { ${overLines(k - 1)} }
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
  var massSum = V();
  var stiffnessSum = V();
  ${overLines(dimension - 1)}
  return massSum + c * stiffnessSum;
}`;
}
