import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { workEntry } from "./parts/patches.ts";
import { reducingKernel } from "./parts/reduction.ts";

/** p = z + beta p, s = w + beta s, x += alpha p, r -= alpha s, and the norm of r. A species that is done has alpha = 0. */
export function updateSolution(layout: Layout): Kernel {
  const entry = (name: Parameters<typeof workEntry>[1]): string => workEntry(layout, name, "dof");
  const functions = `
fn visit(slab: u32, dof: u32) -> array<V, 1> {
  let alpha = narrow(control.slabs[slab].alpha);
  var p = ${entry("z")};
  var s = ${entry("w")};
  if (control.slabs[slab].iterations > 0u) {
    let beta = narrow(control.slabs[slab].beta);
    p += beta * ${entry("p")};
    s += beta * ${entry("s")};
  }
  let r = ${entry("r")} - alpha * s;
  ${entry("p")} = p;
  ${entry("s")} = s;
  ${entry("r")} = r;
  state[stage.into + slab * DOFS + dof] += alpha * p;
  return array<V, 1>(r * sqrt(${entry("inverseDiagonal")}));
}`;
  return reducingKernel(layout, "update", { state: "write", work: "write" }, functions);
}
