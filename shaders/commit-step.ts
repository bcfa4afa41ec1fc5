import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { combination, MULTIPLE } from "./parts/patches.ts";
import { reducingKernel } from "./parts/reduction.ts";

/**
 * u += result, with what that rounds away carried to the next step, and the history's new values from the stage's
 * three combinations. It reduces the largest |u| and the largest change. After a fault it does nothing, so the state
 * is always that of the last good step.
 */
export function commitStep(layout: Layout): Kernel {
  const entry = (name: string): string => `state[${layout.vectorOffset(name)}u + at]`;
  const kept = ["change", "memoryA", "memoryB"];
  const functions = `
${MULTIPLE}

// Compilers may treat (u + d) - u as d, which is the very difference wanted. They cannot see through this.
fn opaque(value: V) -> V { return bitcast<V>(bitcast<Bits>(value) ^ Bits(stage.zero)); }

fn visit(slab: u32, dof: u32) -> array<V, 2> {
  let at = slab * DOFS + dof;
  ${kept.map((name, i) => `let ${name} = ${combination(i)};`).join("\n")}
  ${kept.map((name) => `${entry(name)} = ${name};`).join("\n")}
  let u = state[at];
  let increment = opaque(${entry("result")} + ${entry("remainder")});
  let updated = opaque(u + increment);
  state[at] = updated;
  ${entry("remainder")} = increment - opaque(updated - u);
  return array<V, 2>(updated, change);
}`;
  return reducingKernel(layout, "commit", { state: "write" }, functions);
}
