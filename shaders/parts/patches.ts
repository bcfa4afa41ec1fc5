import { runningTotals, type Layout } from "../layout.ts";
import { wgsl } from "../template.ts";

/** `fn ${name}(index) -> vec2u`: the patch that an index falls in, and the index within it. `offsets` starts with 0. */
export function patchSearch({ tables }: Layout, name: string, offsets: number[]): string {
  const count = offsets.length - 1;
  if (count === 1) return `fn ${name}(index: u32) -> vec2u { return vec2u(0u, index); }`;
  const table = tables.wholes(offsets.join(), () => offsets);
  const size = offsets[1];
  return wgsl`
fn ${name}(index: u32) -> vec2u {
#if ${offsets.every((offset, i) => offset === i * size)}
  return vec2u(index / ${size}u, index % ${size}u);
#else
  var part = 0u;
  for (var reach = ${2 ** Math.floor(Math.log2(count))}u; reach > 0u; reach >>= 1u) {
    if (tables[${table}u + min(part + reach, ${count}u)] <= index) { part += reach; }
  }
  return vec2u(part, index - tables[${table}u + part]);
#endif
}`;
}

/** `fn functionAt(local) -> vec4u`: a local function's number along each direction, and in w its patch. */
export function functionAt(layout: Layout): string {
  const offsets = runningTotals(layout.discretisation.space.patches.map(({ size }) => size));
  return `${patchSearch(layout, "findFunction", offsets)}
fn functionAt(local: u32) -> vec4u {
  let found = findFunction(local);
  let part = found.x;
  let line = found.y / ${layout.size(0)};
  return vec4u(found.y % ${layout.size(0)}, line % ${layout.size(1)}, line / ${layout.size(1)}, part);
}`;
}

/** Runs `body` with `local` set to each local function that makes up the global function `dof`. */
export function forEachCopy({ discretisation: { space }, tables }: Layout, body: string): string {
  if (space.dofs === space.localSize) return `{ let local = dof; ${body} }`;
  const starts = (): Int32Array => {
    const totals = new Int32Array(space.dofs + 1);
    for (const dof of space.numbering) totals[dof + 1]++;
    for (let dof = 0; dof < space.dofs; dof++) totals[dof + 1] += totals[dof];
    return totals;
  };
  const copies = (): Int32Array => {
    const [next, sorted] = [starts(), new Int32Array(space.localSize)];
    space.numbering.forEach((dof, local) => (sorted[next[dof]++] = local));
    return sorted;
  };
  const first = tables.wholes("copy starts", starts);
  return `{
    let lastCopy = tables[${first + 1}u + dof];
    for (var copy = tables[${first}u + dof]; copy < lastCopy; copy++) {
      let local = tables[${tables.wholes("copies", copies)}u + copy];
      ${body}
    }
  }`;
}

/** WGSL for an entry of a work vector, in the slab `slab`. */
export function workEntry(layout: Layout, name: keyof Layout["workOffsets"], index: string, slab = "slab"): string {
  const { space, boundary } = layout.discretisation;
  const onBoundary = name === "prescribed" || name === "flux" || name === "transfer";
  const size = onBoundary ? boundary!.count : name === "scale" || name === "load" ? space.localSize : space.dofs;
  return `work[${layout.workOffsets[name]}u + ${slab} * ${size}u + ${index}]`;
}

/** WGSL for an entry of one of the stage's combinations of vectors, at `at` = slab * DOFS + dof. */
export function combination(index: number): string {
  const term = (which: string): string =>
    `multiple(stage.${which}Factor[${index}], stage.${which}Vector[${index}] + at)`;
  return `(${term("first")} + ${term("second")})`;
}

/** A vector that is not asked for may hold anything, so it is not read. */
export const MULTIPLE = `fn multiple(factor: f32, at: u32) -> V {
  if (factor == 0.0) { return V(); }
  return factor * state[at];
}`;
