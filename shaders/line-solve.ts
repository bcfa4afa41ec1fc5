import { lineBands, MOST_SHIFTS } from "../src/discretisation/line-factors.ts";
import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import { runningTotals, type Layout } from "./layout.ts";
import { patchSearch, workEntry } from "./parts/patches.ts";
import { unroll, wgsl } from "./template.ts";

/** Where one slab's `LineFactors` lie in the `factors` buffer, in units of V. */
export interface FactorLayout {
  shifts: number;
  /** Per patch: its `mix`, and per direction the first of its `shifts` factors. */
  patches: { mix: number; factors: number[] }[];
  perSlab: number;
}

export function factorLayout({ discretisation: { space }, dimension }: Layout): FactorLayout {
  const bands = lineBands(space);
  const shifts = dimension === 1 ? 1 : MOST_SHIFTS;
  let perSlab = 0;
  const take = (size: number): number => (perSlab += size) - size;
  const patches = space.patches.map(({ axes }) => ({
    mix: take(MOST_SHIFTS ** 2),
    factors: axes.map(({ size }, k) => take(shifts * size * (bands[k] + 1))),
  }));
  return { shifts, patches, perSlab };
}

/** Per patch and then in all: the lines of functions along a direction. */
export function lineOffsets({ discretisation: { space } }: Layout, direction: number): number[] {
  return runningTotals(space.patches.map(({ size, axes }) => size / axes[direction].size));
}

/** WGSL for the start of a shift's part of `lines`, before or after the mixing. With one shift the two are the same. */
export function linesStart(shift: string, mixed: boolean): string {
  return `((${shift}${mixed ? " + select(0u, stage.shifts, stage.shifts > 1u)" : ""}) * SLABS + slab) * LOCALS`;
}

/**
 * One direction of the preconditioner: forward and back substitution with L D L^T along every line, one thread per
 * line, shift and slab. The first direction reads scale r, and the second mixes the shifts. With one shift and no
 * shared functions the last writes z = scale (result) itself; otherwise `sumLines` does.
 */
export function lineSolve(layout: Layout, direction: number): Kernel {
  const { space } = layout.discretisation;
  const band = lineBands(space)[direction];
  const { patches, perSlab } = factorLayout(layout);
  const size = layout.size(direction);
  const stride = ["1u", layout.size(0), `${layout.size(0)} * ${layout.size(1)}`][direction];
  const finishes = direction === layout.dimension - 1 && space.dofs === space.localSize;
  // A store may alias any later load, so hardware would wait on memory in every row unless several are read first.
  const block = layout.options.software ? 1 : 4;
  const inBlocks = (row: (i: number) => string, read: (i: number) => string, solve: (i: number) => string): string => `
  for (var first = 0u; first < size; first += ${block}u) {
    ${unroll(
      block,
      (i) => `let row${i} = ${row(i)};
      let local${i} = start + stride * functionInRow(row${i}, part);
      let entries${i} = factor + row${i} * ${band + 1}u;
      ${unroll(band, (k) => `let l${i}_${k} = factors[entries${i} + ${k + 1}u];`)}
      ${read(i)}`,
    )}
    ${unroll(block, (i) => `if (first + ${i}u < size) { ${solve(i)} }`)}
  }`;
  const body = wgsl`
${patchSearch(layout, "findLine", lineOffsets(layout, direction))}

fn functionInRow(row: u32, part: u32) -> u32 {
  let alternating = select(${size} - (row + 1u) / 2u, row / 2u, row % 2u == 0u);
  return select(row, alternating, ${layout.perAxis(direction, ({ axis }) => Number(axis.periodic))} == 1u);
}

var<private> mixing: array<V, ${MOST_SHIFTS}>;

fn rightSide(slab: u32, shift: u32, local: u32) -> V {
#if ${direction === 0}
  return ${workEntry(layout, "scale", "local")} * ${workEntry(layout, "r", layout.global("local"))};
#elif ${direction === 1}
  var sum = mixing[0] * lines[${linesStart("0u", false)} + local];
  ${unroll(MOST_SHIFTS - 1, (j) => `if (stage.shifts > ${j + 1}u) { sum += mixing[${j + 1}] * lines[${linesStart(`${j + 1}u`, false)} + local]; }`)}
  return sum;
#else
  return lines[${linesStart("shift", true)} + local];
#endif
}

${ENTRY}
  let slab = depth / stage.shifts;
  let shift = depth % stage.shifts;
  if (index >= ${lineOffsets(layout, direction).at(-1)}u || control.slabs[slab].solving == 0u) { return; }
  let found = findLine(index);
  let part = found.x;
  let size = ${size};
  let stride = ${stride};
  let start = ${layout.perPatch(({ localOffset }) => localOffset)} + found.y % stride + found.y / stride * stride * size;
  let own = stage.factors + slab * ${perSlab}u;
  let factor = own + ${layout.perPatch((_, patch) => patches[patch].factors[direction])} + shift * size * ${band + 1}u;
  let out = ${linesStart("shift", direction > 0)};
#if ${direction === 1}
  let mix = own + ${layout.perPatch((_, patch) => patches[patch].mix)} + shift * ${MOST_SHIFTS}u;
  ${unroll(MOST_SHIFTS, (j) => `mixing[${j}] = factors[mix + ${j}u];`)}
#endif

  ${unroll(band, (k) => `var window${k} = V();`)}
  ${inBlocks(
    (i) => `min(first + ${i}u, size - 1u)`,
    (i) => `let b${i} = rightSide(slab, shift, local${i});`,
    (i) => `let y = b${i} ${unroll(band, (k) => `- l${i}_${band - 1 - k} * window${band - 1 - k}`, " ")};
      lines[out + local${i}] = y;
      ${unroll(band - 1, (k) => `window${band - 1 - k} = window${band - 2 - k};`)}
      window0 = y;`,
  )}

  ${unroll(band, (k) => `window${k} = V();`)}
  let finishing = ${finishes ? "stage.shifts == 1u" : "false"};
  ${inBlocks(
    (i) => `size - 1u - min(first + ${i}u, size - 1u)`,
    (i) => `let y${i} = lines[out + local${i}] * factors[entries${i}];
      var scale${i} = V();
      if (finishing) { scale${i} = ${workEntry(layout, "scale", `local${i}`)}; }`,
    (i) => `let x = y${i} + window0;
      ${unroll(band, (k) => `window${k} = ${k + 1 < band ? `window${k + 1}` : ""} - l${i}_${k} * x;`)}
      if (finishing) { ${workEntry(layout, "z", `local${i}`)} = scale${i} * x; } else { lines[out + local${i}] = x; }`,
  )}
}`;
  return kernel(
    layout,
    `line solve ${direction}`,
    { tables: "read", control: "read", factors: "read", work: "write", lines: "write" },
    body,
  );
}
