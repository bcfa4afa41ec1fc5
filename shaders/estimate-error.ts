import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { reducingKernel } from "./parts/reduction.ts";

/** Reduces the norm of result - coarse and the largest |u + result|, by which `scalars` accepts or rejects a step. */
export function estimateError(layout: Layout): Kernel {
  const functions = `
fn visit(slab: u32, dof: u32) -> array<V, 2> {
  let at = slab * DOFS + dof;
  let result = state[${layout.vectorOffset("result")}u + at];
  return array<V, 2>(result - state[${layout.vectorOffset("coarse")}u + at], state[at] + result);
}`;
  return reducingKernel(layout, "estimate", { state: "read" }, functions);
}
