import { namedBoundaries, patchBoundaries } from "./boundaries.ts";
import { conform } from "./conform.ts";
import { checkContacts } from "./contacts.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { findSides } from "./interfaces.ts";
import { checkJacobians } from "./jacobian.ts";
import { patchMeasures } from "./measure.ts";
import { dropConstantZ, normalisePatches } from "./normalise.ts";
import { boundsOf } from "./patch.ts";
import { type BoxInput, boxPatches, checkedBox, isBox, shapePatches } from "./shapes.ts";
import { jointsOf } from "./sides.ts";
import { joiningTolerances, SHAPE_PRECISION } from "./tolerance.ts";
import type { Domain, Patch, PatchesInput, ShapeInput, Side } from "./types.ts";
import { range } from "./vector.ts";

function assemble(patches: Patch[], sides: Side[][], boundaries: Domain["boundaries"]): Domain {
  return {
    dimension: patches[0].degrees.length,
    physicalDimension: patches[0].physicalDimension,
    patches,
    sides,
    boundaries,
    bounds: boundsOf(patches),
    measure: patchMeasures(patches).reduce((a, b) => a + b),
    warnings: [],
  };
}

function join(
  loose: Patch[],
  tolerances = joiningTolerances(loose, SHAPE_PRECISION),
): { patches: Patch[]; sides: Side[][] } {
  const sides = findSides(loose, tolerances);
  return { patches: conform(loose, sides, tolerances), sides };
}

function boxDomain(input: BoxInput): Domain {
  const box = checkedBox(input);
  const source = boxPatches(box.min, box.max);
  const { patches, sides } = join(normalisePatches(source.patches));
  const directions = range(box.min.length);
  for (const side of range(2 * directions.length).filter((side) => box.periodic[side >> 1])) {
    sides[0][side] = { kind: "interface", patch: 0, side: side ^ 1, directions, reversed: directions.map(() => false) };
  }
  const measure = box.max.reduce((volume, high, k) => volume * (high - box.min[k]), 1);
  return { ...assemble(patches, sides, namedBoundaries(sides, source.boundaries)), box, measure };
}

function shapeDomain(source: PatchesInput): Domain {
  const { patches, sides } = join(normalisePatches(source.patches));
  return assemble(patches, sides, namedBoundaries(sides, source.boundaries));
}

function disconnectionWarnings(sides: Side[][]): string[] {
  const sets = new DisjointSets(sides.length);
  for (const { from, to } of jointsOf(sides)) sets.join(from.patch, to.patch);
  const firsts = sets.groups().map(([first]) => first);
  if (firsts.length === 1) return [];
  const listed = firsts.slice(0, 8).join(", ") + (firsts.length > 8 ? " and so on" : "");
  return [
    `The geometry is in ${firsts.length} pieces that share no side, so nothing passes between them. They start at patches ${listed}.`,
  ];
}

function patchesDomain(input: PatchesInput): Domain {
  const warnings: string[] = [];
  const loose = dropConstantZ(normalisePatches(input.patches), warnings);
  const tolerances = joiningTolerances(loose);
  warnings.push(...checkJacobians(loose));
  const { patches, sides } = join(loose, tolerances);
  warnings.push(...checkContacts(patches, sides, tolerances), ...disconnectionWarnings(sides));
  const domain = assemble(patches, sides, patchBoundaries(sides, input.boundaries));
  return { ...domain, ...(input.units === undefined ? {} : { units: input.units }), warnings };
}

/** Checks a geometry, finds how its patches are joined and makes neighbours match. The input is not changed. */
export function buildDomain(input: ShapeInput | PatchesInput): Domain {
  if (!("shape" in input)) return patchesDomain(input);
  return isBox(input) ? boxDomain(input) : shapeDomain(shapePatches(input));
}
