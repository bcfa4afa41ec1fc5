import type { BoundaryLaw } from "../../src/discretisation/physics.ts";
import type { Layout } from "../layout.ts";

/** `fn ${name}(slab, point) -> V`: a field on the boundary, from WGSL for its coefficient at `at`. */
export function traceFunction({ discretisation, tables }: Layout, name: string, coefficient: string): string {
  const { traceWidth, traceDofs, traceValues } = discretisation.boundary!;
  return `fn ${name}(slab: u32, point: u32) -> V {
  var sum = V();
  for (var entry = point * ${traceWidth}u; entry < (point + 1u) * ${traceWidth}u; entry++) {
    let at = slab * DOFS + tables[${tables.wholes(traceDofs)}u + entry];
    sum += real(${tables.reals(traceValues)}u + entry) * (${coefficient});
  }
  return sum;
}`;
}

/** If the global function `dof` touches a side with data, runs `body` with its `row` in the transposed trace. */
export function onBoundary({ discretisation, tables }: Layout, body: string): string {
  const { rowOf, rowStarts } = discretisation.boundary!;
  return `{
    let row = tables[${tables.wholes(rowOf)}u + dof];
    if (row != NONE) {
      let entries = vec2u(tables[${tables.wholes(rowStarts)}u + row], tables[${tables.wholes(rowStarts) + 1}u + row]);
      ${body}
    }
  }`;
}

/** Within `onBoundary`, runs `body` for each boundary `point` under the function, whose `value` there it sees. */
export function forEachEntry({ discretisation, tables }: Layout, body: string): string {
  const { entryPoints, entryValues } = discretisation.boundary!;
  return `for (var entry = entries.x; entry < entries.y; entry++) {
    let point = tables[${tables.wholes(entryPoints)}u + entry];
    let value = real(${tables.reals(entryValues)}u + entry);
    ${body}
  }`;
}

export function hasLaw(
  { discretisation: { boundary, physics } }: Layout,
  test: (law: BoundaryLaw) => unknown,
): boolean {
  return boundary !== undefined && physics.laws.flat().some(test);
}
