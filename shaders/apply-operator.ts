import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { forEachEntry, hasLaw, onBoundary, traceFunction } from "./parts/boundary-rows.ts";
import { operatorBindings, operatorRow } from "./parts/operator-row.ts";
import { forEachCopy, workEntry } from "./parts/patches.ts";
import { reducingKernel } from "./parts/reduction.ts";

/**
 * w = (M + c K + B) z, plus what `varyingDiffusion` left in the load. It also reduces r.z and w.z, in units of the
 * first residual so that neither overflows or underflows.
 */
export function applyOperator(layout: Layout): Kernel {
  const transfers = hasLaw(layout, ({ transfer }) => transfer);
  const varies = layout.discretisation.physics.diffusions.some(({ uniform }) => !uniform);
  const z = workEntry(layout, "z", "at", "0u");
  const transfer = (): string => `w += value * ${workEntry(layout, "transfer", "point")} * searchTrace(slab, point);`;
  const varying = `if (stage.diffusionTime > 0) { w += ${workEntry(layout, "load", "local")}; }`;
  const operator = operatorRow(layout, z);
  const functions = `
${operator.functions}
${transfers ? traceFunction(layout, "searchTrace", z) : ""}

fn visit(slab: u32, dof: u32) -> array<V, 2> {
  let c = narrow(constant(slab % GROUPS));
  var w = V();
  ${forEachCopy(layout, `w += operatorRow(slab, local, dof, c); ${varies ? varying : ""}`)}
  ${transfers ? onBoundary(layout, forEachEntry(layout, transfer())) : ""}
  ${workEntry(layout, "w", "dof")} = w;
  let unit = narrow(control.slabs[slab].unit);
  let z = unit * ${workEntry(layout, "z", "dof")};
  return array<V, 2>(z * (unit * ${workEntry(layout, "r", "dof")}), z * (unit * w));
}`;
  const bindings = { tables: "read", work: "write", ...operatorBindings(layout) } as const;
  return reducingKernel(layout, "apply", bindings, functions, operator.walk);
}
