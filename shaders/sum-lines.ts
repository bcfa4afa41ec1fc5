import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { linesStart } from "./line-solve.ts";
import { forEachCopy, workEntry } from "./parts/patches.ts";

/** The end of the preconditioner: z = sum over a global function's copies of scale times the sum over shifts of `lines`. */
export function sumLines(layout: Layout): Kernel {
  const body = `
${ENTRY}
  let slab = depth;
  let dof = index;
  if (dof >= DOFS || control.slabs[slab].solving == 0u) { return; }
  var z = V();
  ${forEachCopy(
    layout,
    `var sum = V();
    for (var shift = 0u; shift < stage.shifts; shift++) { sum += lines[${linesStart("shift", true)} + local]; }
    z += ${workEntry(layout, "scale", "local")} * sum;`,
  )}
  ${workEntry(layout, "z", "dof")} = z;
}`;
  return kernel(layout, "sum lines", { tables: "read", control: "read", lines: "read", work: "write" }, body);
}
