import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { reducingKernel } from "./parts/reduction.ts";

/**
 * Reduces what `scalars` judges a step by: the norm of the error, result - coarse; the sum of the result; the largest
 * value of u + result; and the norm of its difference from its first coefficient.
 */
export function estimateError(layout: Layout): Kernel {
  const functions = `
fn resultAt(at: u32) -> V { return state[${layout.vectorOffset("result")}u + at]; }

fn visit(slab: u32, dof: u32) -> array<V, 4> {
  let first = slab * DOFS;
  let at = first + dof;
  let error = resultAt(at) - state[${layout.vectorOffset("coarse")}u + at];
  let variation = (state[at] - state[first]) + (resultAt(at) - resultAt(first));
  return array<V, 4>(error, resultAt(at), state[at] + resultAt(at), variation);
}`;
  return reducingKernel(layout, "estimate", { state: "read" }, functions);
}
