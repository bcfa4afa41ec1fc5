import { geometryError } from "./refusal.ts";
import { sideName, sidesOfKind } from "./sides.ts";
import type { Domain, PatchesInput, Side, SideReference } from "./types.ts";

/** The given names, less the sides that are joined or collapsed. A name left with no side is dropped. */
export function namedBoundaries(sides: Side[][], names: PatchesInput["boundaries"] = {}): Domain["boundaries"] {
  const boundaries: Domain["boundaries"] = new Map();
  for (const [name, pairs] of Object.entries(names)) {
    const free = new Map<string, SideReference>();
    pairs.forEach(([patch, number], i) => {
      const fault = (reason: string) => geometryError(reason, "boundaries", name, i);
      if (!Number.isInteger(patch) || !sides[patch]) {
        throw fault(`there is no patch ${patch}; patches are numbered from 0 to ${sides.length - 1}`);
      }
      const reference = { patch, side: number - 1 };
      const side = sides[patch][reference.side];
      if (!side) throw fault(`there is no side ${number}; sides are numbered from 1 to ${sides[patch].length}`);
      if (side.kind === "boundary") free.set(sideName(reference), reference);
    });
    if (free.size > 0) boundaries.set(name, [...free.values()]);
  }
  return boundaries;
}

/** The given names, then "patch:side" for every free side. A lone patch with no names also gets its side numbers. */
export function patchBoundaries(sides: Side[][], names: PatchesInput["boundaries"] = {}): Domain["boundaries"] {
  const boundaries = namedBoundaries(sides, names);
  if (boundaries.has("all") && boundaries.get("all")!.length < sidesOfKind(sides, "boundary").length) {
    throw geometryError('"all" stands for every boundary that has no condition; use another name', "boundaries", "all");
  }
  const free = sidesOfKind(sides, "boundary");
  if (sides.length === 1 && Object.keys(names).length === 0) {
    for (const reference of free) boundaries.set(String(reference.side + 1), [reference]);
  }
  for (const reference of free) {
    const name = sideName(reference);
    const taken = boundaries.get(name);
    if (taken && (taken.length > 1 || sideName(taken[0]) !== name)) {
      throw geometryError(`"${name}" is already the name of a single side; use another name`, "boundaries", name);
    }
    boundaries.set(name, [reference]);
  }
  return boundaries;
}
