import { FAULT_KINDS } from "../src/discretisation/faults.ts";
import { LARGEST_VALUE } from "../src/discretisation/thresholds.ts";
import type { Layout } from "./layout.ts";
import { mathLibrary } from "./math.ts";
import { REPORT, SLAB, STAGE } from "./records.ts";
import { unroll, wgsl } from "./template.ts";

const BUFFER_TYPES = {
  /** All small static data: see `Tables`. */
  tables: "array<u32>",
  /** The history and the increments of a step, by vector, slab and global function. */
  state: "array<V>",
  /** The solver's vectors: see `Layout`. */
  work: "array<V>",
  /** The line solves' results, by pass, shift, slab and local function. */
  lines: "array<V>",
  factors: "array<V>",
  /** The stencils, by shift and local function. */
  mass: "array<f32>",
  stiffness: "array<f32>",
  /** Of one chunk of layers, as are the next four: by field, point within the layer, and layer. */
  points: "array<f32>",
  departures: "array<u32>",
  firstDepartures: "array<u32>",
  secondDepartures: "array<u32>",
  /** By slab, kind, function within the layer, and layer. */
  layerSums: "array<V>",
  /** Partial results of a reduction, by slab, thread or workgroup, and quantity. */
  partials: "array<V>",
  control: "Control",
  report: "array<atomic<u32>>",
  /** The host's own. */
  velocities: "array<f32>",
} as const;

export type BufferName = keyof typeof BUFFER_TYPES;
export type Bindings = Partial<Record<BufferName, "read" | "write" | "2d" | "3d">>;

/** Binding 0 is the stage's uniforms, binding 1 is `job`, four numbers fixed for a dispatch, and `bindings` follow. */
export interface Kernel {
  name: string;
  code: string;
  bindings: Bindings;
  workgroupSize: number;
}

export const WORKGROUP_SIZE = 64;

/** The head of an entry point that gives each thread an `index`, and a `depth` for its slab or member. */
export const ENTRY = `@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) grid: vec3u) {
  let index = id.x + id.y * grid.x * ${WORKGROUP_SIZE}u;
  let depth = id.z;`;

function declare(name: BufferName, access: string, binding: number): string {
  const head = `@group(0) @binding(${binding})`;
  if (access === "2d" || access === "3d") {
    return `${head} var ${name}: texture_${access}<f32>;`;
  }
  return `${head} var<storage, ${access === "read" ? "read" : "read_write"}> ${name}: ${BUFFER_TYPES[name]};`;
}

/** Puts the declarations that all kernels share before `body`. */
export function kernel(
  layout: Layout,
  name: string,
  bindings: Bindings,
  body: string,
  workgroupSize = WORKGROUP_SIZE,
): Kernel {
  const { width, groups, slabs, physics, options } = layout;
  const { dofs, localSize } = layout.discretisation.space;
  const vector = (suffix: string): string => (width === 1 ? `${suffix}32` : `vec${width}${suffix}`);
  const code = wgsl`
alias V = ${vector("f")};
alias Bits = ${vector("u")};
alias Species = array<V, ${groups}>;
const GROUPS = ${groups}u;
const SLABS = ${slabs}u;
const DOFS = ${dofs}u;
const LOCALS = ${localSize}u;
const NONE = 0xffffffffu;
const LARGEST = ${LARGEST_VALUE}f;

struct Stage { ${STAGE.members} constants: array<vec4f, ${options.members * physics.constantsPerMember}> }
struct Slab { ${SLAB.members} }
struct Control { halted: ${bindings.control === "write" ? "atomic<u32>" : "u32"}, slabs: array<Slab, SLABS> }

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<uniform> job: vec4u;
${Object.entries(bindings)
  .map(([buffer, access], i) => declare(buffer as BufferName, access, i + 2))
  .join("\n")}

var<private> chosenMember: u32;
fn member() -> u32 { return ${options.members === 1 ? "0u" : "chosenMember"}; }
fn constant(index: u32) -> vec4f { return stage.constants[member() * ${physics.constantsPerMember}u + index]; }

fn narrow(value: vec4f) -> V { return value.${"xyzw".slice(0, width)}; }
fn widen(value: V) -> vec4f { return vec4f(value${", 0".repeat(4 - width)}); }

// |x|, or LARGEST for what is larger or not finite. Compilers may assume that floats are finite, so this reads the bits.
fn bounded(x: V) -> V {
  return bitcast<V>(min(bitcast<Bits>(x) & Bits(0x7fffffffu), bitcast<Bits>(V(LARGEST))));
}

// lavapipe ends every loop once a thread has made 65,535 turns in all, without a word. This tells.
fn loopsRanOut() -> bool {
  var turns = 0u;
  for (var i = stage.zero; i < 2u; i++) { turns++; }
  return turns != 2u;
}

#if ${bindings.tables}
fn real(index: u32) -> f32 { return bitcast<f32>(tables[index]); }
fn realLanes(index: u32) -> V { return V(${unroll(width, (c) => `real(index + ${c}u)`, ", ")}); }
#endif

#if ${bindings.control === "read"}
fn idle(slab: u32) -> bool { return (control.halted | control.slabs[slab].retired) != 0u; }
#endif

#if ${bindings.report}
${FAULT_KINDS.map((kind, i) => `const ${kind.toUpperCase().replace("-", "_")} = ${i}u;`).join("\n")}
fn faultWord(kind: u32) -> u32 { return ${REPORT.faults}u + member() * ${REPORT.faultsPerMember}u + kind; }
fn raise(kind: u32, point: u32, species: u32) {
  atomicMax(&report[faultWord(kind)], 32u * min(point, 0x7fffffeu) + 32u - species);
}
#endif
${body}
${mathLibrary(body)}`;
  return { name, code, bindings, workgroupSize };
}
