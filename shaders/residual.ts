import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { forEachEntry, hasLaw, onBoundary, traceFunction } from "./parts/boundary-rows.ts";
import { operatorBindings, operatorRow } from "./parts/operator-row.ts";
import { forEachCopy, workEntry } from "./parts/patches.ts";
import { reducingKernel } from "./parts/reduction.ts";

/**
 * r = load + boundary flux - M x - c K (u + x) - B x, for the guess x. It also reduces the norms of r, M x and
 * M (u + x), each scaled by the diagonal, from which `scalars` sets the solve's goal.
 */
export function residual(layout: Layout): Kernel {
  const { diagonals } = layout.discretisation;
  const transfers = hasLaw(layout, ({ transfer }) => transfer);
  const transfer = transfers ? ` - ${workEntry(layout, "transfer", "point")} * guessTrace(slab, point)` : "";
  const flux = (): string =>
    onBoundary(layout, forEachEntry(layout, `r += value * (${workEntry(layout, "flux", "point")}${transfer});`));
  const operator = operatorRow(layout, "state[stage.into + at]", "state[at]");
  const functions = `
${operator.functions}
${transfers ? traceFunction(layout, "guessTrace", "state[stage.into + at]") : ""}

fn visit(slab: u32, dof: u32) -> array<V, 3> {
  let c = narrow(constant(slab % GROUPS));
  var r = V();
  var weight = 0.0;
  ${forEachCopy(
    layout,
    `r += ${workEntry(layout, "load", "local")} - operatorRow(slab, local, dof, c);
    weight += real(${layout.tables.reals(diagonals.mass)}u + local);`,
  )}
  ${hasLaw(layout, ({ fixed }) => !fixed) ? flux() : ""}
  ${workEntry(layout, "r", "dof")} = r;
  let scale = sqrt(${workEntry(layout, "inverseDiagonal", "dof")});
  let guess = state[stage.into + slab * DOFS + dof];
  return array<V, 3>(scale * r, scale * weight * guess, scale * weight * (state[slab * DOFS + dof] + guess));
}`;
  return reducingKernel(
    layout,
    "residual",
    { tables: "read", state: "read", work: "write", ...operatorBindings(layout) },
    functions,
    operator.walk,
  );
}
