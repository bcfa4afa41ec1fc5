import { product } from "../../src/geometry/vector.ts";
import { kernel, type Bindings, type Kernel } from "../kernel.ts";
import type { Layout } from "../layout.ts";
import { unroll, wgsl } from "../template.ts";

/** How two partial results combine. `norm` is the root of the sum of squares, formed so that it cannot overflow. */
export type Merge = "sum" | "norm" | "largest";
export const QUANTITIES = 4;

const SOLVED = "control.slabs[slab].solving == 0u";

/** The kernels that reduce: how each one's quantities merge, and when a slab has nothing for it to do. */
export const REDUCERS = {
  residual: { name: "residual", merges: ["norm", "norm", "norm"], skip: "idle(slab)" },
  apply: { name: "apply operator", merges: ["sum", "sum"], skip: SOLVED },
  update: { name: "update solution", merges: ["norm"], skip: SOLVED },
  estimate: { name: "estimate error", merges: ["norm", "sum", "largest", "norm"], skip: "idle(slab)" },
  commit: { name: "commit step", merges: ["largest", "largest"], skip: "idle(slab)" },
} satisfies Record<string, { name: string; merges: Merge[]; skip: string }>;

export type Reducer = keyof typeof REDUCERS;

export const MERGES = `
fn sum(a: V, b: V) -> V { return a + b; }
fn largest(a: V, b: V) -> V { return max(a, b); }
fn norm(a: V, b: V) -> V {
  let high = max(a, b);
  let ratio = min(a, b) / max(high, V(1e-37));
  return high * sqrt(1 + ratio * ratio);
}`;

export interface ReductionShape {
  workgroupSize: number;
  workgroups: number;
  perThread: number;
  /** Per slab. */
  partials: number;
}

/**
 * Hardware gives each thread few values and merges a workgroup's in shared memory. Software adapters are hundreds of
 * times slower at barriers, so there each thread keeps its own result over many values.
 */
export function reductionShape({ options, discretisation: { space } }: Layout): ReductionShape {
  const workgroupSize = options.software ? 16 : 128;
  // Each row of the operator costs this many loop turns, of which lavapipe allows a thread 65,535.
  const turns = 4 * product(space.degrees.slice(1).map((degree) => 2 * degree + 2));
  const perThread = options.software
    ? Math.max(1, Math.min(Math.ceil(Math.sqrt(space.dofs) / 4), Math.floor(2000 / turns)))
    : Math.ceil(space.dofs / (workgroupSize * 2048));
  // On a box there must be a thread for each stretch of a column.
  const length = space.domain.box ? space.patches[0].axes.at(-1)!.size : space.dofs;
  const workgroups = Math.ceil(((space.dofs / length) * Math.ceil(length / perThread)) / workgroupSize);
  return { workgroupSize, workgroups, perThread, partials: workgroups * (options.software ? workgroupSize : 1) };
}

/** In units of V. */
export function partialsSize(layout: Layout): number {
  return layout.slabs * (QUANTITIES * reductionShape(layout).partials + 1);
}

/** Where a reduction notes whether it ran. `scalars` cannot ask `idle`, since other slabs' may be halting the batch. */
export function ranMarker(layout: Layout): string {
  return `partials[${partialsSize(layout) - layout.slabs}u + slab]`;
}

/** Merges each thread's `result${i}` in a tree, leaving the workgroup's in thread 0. */
export function treeMerge(size: number, merges: readonly Merge[]): string {
  const each = (line: (i: number) => string): string => unroll(merges.length, line);
  return `for (var reach = ${size / 2}u; reach > 0u; reach >>= 1u) {
    if (thread >= reach && thread < 2u * reach) { ${each((i) => `exchange[${i * size}u + thread] = result${i};`)} }
    workgroupBarrier();
    if (thread < reach) { ${each((i) => `result${i} = ${merges[i]}(result${i}, exchange[${i * size}u + thread + reach]);`)} }
  }`;
}

/**
 * WGSL for a thread that walks along the last direction of a box. `start` sees its `column`. `advance` runs at each
 * `position` from a degree before its first row to a degree after its last, and a row is visited a degree behind it.
 */
export interface ColumnWalk {
  start: string;
  advance: string;
}

function alongColumn(layout: Layout, { start, advance }: ColumnWalk, visit: string): string {
  const { workgroupSize, perThread } = reductionShape(layout);
  const { dofs, patches } = layout.discretisation.space;
  const { size, degree } = patches[0].axes.at(-1)!;
  return `let column = (group * ${workgroupSize}u + thread) % ${dofs / size}u;
  let first = i32((group * ${workgroupSize}u + thread) / ${dofs / size}u) * ${perThread};
  let end = select(first, min(first + ${perThread}, ${size}) + ${2 * degree}, first < ${size});
  ${start}
  for (var ahead = first; ahead < end; ahead++) {
    let position = ahead - ${degree};
    ${advance}
    if (ahead >= first + ${2 * degree}) {
      let dof = column + ${dofs / size}u * u32(ahead - ${2 * degree});
      ${visit}
    }
  }`;
}

function inOrder(layout: Layout, visit: string): string {
  const { workgroupSize, perThread } = reductionShape(layout);
  return `let end = min((group + 1u) * ${workgroupSize * perThread}u, DOFS);
  for (var dof = group * ${workgroupSize * perThread}u + thread; dof < end; dof += ${workgroupSize}u) { ${visit} }`;
}

/**
 * A kernel that visits every global function of every slab, and leaves `partials` for `scalars` to finish.
 * `functions` defines `fn visit(slab, dof)`, which returns an array of one V per quantity.
 */
export function reducingKernel(
  layout: Layout,
  reducer: Reducer,
  bindings: Bindings,
  functions: string,
  walk?: ColumnWalk,
): Kernel {
  const { name, merges, skip } = REDUCERS[reducer];
  const { workgroupSize, workgroups, partials } = reductionShape(layout);
  const { software } = layout.options;
  const visit = `let values = visit(slab, dof);
    ${merges.map((merge, i) => `result${i} = ${merge}(result${i}, ${merge === "sum" ? `values[${i}]` : `bounded(values[${i}])`});`).join("\n")}`;
  const body = wgsl`
${MERGES}
${functions}
#if ${!software}
var<workgroup> exchange: array<V, ${merges.length * workgroupSize}>;
#endif

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) grid: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slab = id.z;
  let group = id.x + id.y * grid.x;
  if (group == 0u && thread == 0u) { ${ranMarker(layout)} = V(f32(!(${skip}))); }
  if (group >= ${workgroups}u || ${skip}) { return; }
  chosenMember = slab / GROUPS;
  ${unroll(merges.length, (i) => `var result${i} = V();`)}
  ${walk ? alongColumn(layout, walk, visit) : inOrder(layout, visit)}
  if (loopsRanOut()) { result0 = V(LARGEST); }
#if ${software}
  let partial = group * ${workgroupSize}u + thread;
#else
  ${treeMerge(workgroupSize, merges)}
  if (thread != 0u) { return; }
  let partial = group;
#endif
  ${unroll(merges.length, (i) => `partials[(slab * ${QUANTITIES}u + ${i}u) * ${partials}u + partial] = result${i};`)}
}`;
  return kernel(layout, name, { ...bindings, control: "read", partials: "write" }, body, workgroupSize);
}
