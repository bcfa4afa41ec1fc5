import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { combination, MULTIPLE } from "./parts/patches.ts";

/** into = a x + b y, for vectors of the state buffer. */
export function combine(layout: Layout): Kernel {
  const body = `
${MULTIPLE}
${ENTRY}
  if (index >= DOFS || idle(depth)) { return; }
  let at = depth * DOFS + index;
  state[stage.into + at] = ${combination(0)};
}`;
  return kernel(layout, "combine", { control: "read", state: "write" }, body);
}
