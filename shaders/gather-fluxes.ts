import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { GATHER, gatherFunction } from "./parts/gather.ts";

/** Gathers what `varyingDiffusion` left for a chunk into the load, with one thread per local function. */
export function gatherFluxes(layout: Layout): Kernel {
  const body = `
${gatherFunction(layout, true)}

${ENTRY}
  let solved = (job.z & ${GATHER.whileSolving}u) != 0u && control.slabs[depth].solving == 0u;
  if (index < LOCALS && !idle(depth) && !solved) { gather(depth, index); }
}`;
  return kernel(layout, "gather fluxes", { tables: "read", control: "read", layerSums: "read", work: "write" }, body);
}
