import type { KernelName } from "../../shaders/kernels.ts";
import type { Layout } from "../../shaders/layout.ts";
import { layerBytes } from "./chunks.ts";

/**
 * The bytes that a dispatch must move for one slab or member, if caches catch every repeated read. `layers` is its
 * chunk's count. It bounds the length of a submission, and is the benchmark's model of a kernel's cost.
 */
export function compulsoryBytes(layout: Layout, kernel: KernelName, layers = 0): number {
  const { space, stencils, boundary } = layout.discretisation;
  const { members } = layout.options;
  const vector = 4 * layout.width * space.localSize;
  const scalars = 4 * space.localSize;
  const operator = stencils ? 8 * stencils.mass.length : 0;
  const layer = layerBytes(layout);
  const share = layers / layout.layerOffsets.at(-1)!;
  const atPoints = layers * (layer.points + layer.sums / members) + 2 * share * vector * layout.groups;
  const gather = (layers * layer.sums) / layout.slabs + share * vector;
  const bytes: Partial<Record<KernelName, number>> = {
    departures: (layers * layer.departures) / members,
    load: atPoints + (2 * layers * layer.departures) / members,
    varying: atPoints,
    gatherFluxes: gather,
    boundary: (boundary?.count ?? 0) * (28 + 12 * layout.width * layout.groups + 8 * (boundary?.traceWidth ?? 0)),
    prepare: gather + share * (5 * vector + (stencils ? 4 : 2) * scalars),
    residual: operator + 5 * vector + scalars,
    lines0: 5 * vector,
    lines1: 5 * vector,
    lines2: 5 * vector,
    sumLines: 3 * vector,
    apply: operator + 3 * vector,
    update: 11 * vector,
    combine: 3 * vector,
    estimate: 3 * vector,
    commit: 9 * vector,
  };
  return bytes[kernel] ?? 0;
}
