import { InputError } from "../errors.ts";
import type { PatchesInput, PatchInput } from "../geometry/types.ts";
import { Budget } from "./budget.ts";
import { isNaturalBoundary } from "./iges-boundary.ts";
import { entityError, IgesFile, type Entity } from "./iges-file.ts";
import { readSpline, transformPoints } from "./iges-spline.ts";

const SPLINE_SURFACE = 128;
const TRIMMED_SURFACE = 144;
const PLANE = 108;

const AS_NURBS = "Export the model as untrimmed NURBS surfaces (entity 128).";

/** Entities that are or place part of the shape, so that skipping them would change the domain. */
const UNSUPPORTED: [description: string, types: number[]][] = [
  ["a trimmed (bounded) surface", [143]],
  ["part of a solid with trimmed faces", [186, 510, 514]],
  ["a bounded plane, which is trimmed geometry", [PLANE]],
  ["a parametric spline surface", [114]],
  ["a ruled surface", [118]],
  ["a surface of revolution", [120]],
  ["a tabulated cylinder", [122]],
  ["an offset surface", [140]],
  ["an analytic surface", [190, 192, 194, 196, 198]],
  ["a finite element", [136]],
  ["a constructive solid", [150, 152, 154, 156, 158, 160, 162, 164, 168, 180, 182, 184, 430]],
  ["a block, an array or a reference to another file", [308, 320, 408, 412, 414, 416, 420]],
];

/** IGES: every B-spline surface, alone or in an entity 144 that trims nothing. Curves and annotations are skipped. */
export function readIges(text: string): PatchesInput {
  const file = new IgesFile(text);
  const budget = new Budget();
  const patches = new Map<Entity, PatchInput>();
  const wrapped = new Set<Entity>();
  for (const entity of file.entities.filter(({ type }) => type === TRIMMED_SURFACE)) {
    const { surface, patch } = unwrap(file, entity, budget);
    wrapped.add(surface);
    patches.set(entity, patch);
  }
  file.entities.forEach(refuseUnsupported);
  for (const entity of file.entities.filter((entity) => entity.type === SPLINE_SURFACE && !wrapped.has(entity))) {
    patches.set(entity, readSpline(file, entity, budget));
  }
  if (patches.size === 0) throw new InputError(`The IGES file has no surfaces. ${AS_NURBS}`);
  return {
    patches: file.entities.flatMap((entity) => patches.get(entity) ?? []),
    ...(file.units && { units: file.units }),
  };
}

function refuseUnsupported(entity: Entity): void {
  // An unbounded plane only serves views and sections.
  if (entity.type === PLANE && entity.form === 0) return;
  const description = UNSUPPORTED.find(([, types]) => types.includes(entity.type))?.[0];
  if (description) throw entityError(entity, `is not supported: it is ${description}. ${AS_NURBS}`);
}

function unwrap(file: IgesFile, entity: Entity, budget: Budget): { surface: Entity; patch: PatchInput } {
  const trimmed = (how: string): InputError =>
    entityError(entity, `is a trimmed surface, which is not supported: ${how}. ${AS_NURBS}`);
  const [surfacePointer, hasOuterBoundary, holes, outerPointer = 0] = file.parameters(entity, 3);
  const surface = file.follow(entity, surfacePointer);
  if (surface.type !== SPLINE_SURFACE) throw trimmed(`it is cut from an entity ${surface.type}`);
  if (holes !== 0) throw trimmed("it has holes");
  const patch = readSpline(file, surface, budget);
  // Some writers give a boundary and leave its flag at 0.
  if (hasOuterBoundary !== 0 || outerPointer !== 0) {
    const boundary = file.follow(entity, outerPointer);
    const curvePointer = boundary.type === 142 ? file.parameters(boundary, 3)[2] : 0;
    if (curvePointer === 0) throw trimmed("its boundary has no parameter-space curve to show that it cuts nothing off");
    if (!isNaturalBoundary(file, file.follow(boundary, curvePointer), patch)) {
      throw trimmed("its outer boundary is not the edge of the whole surface");
    }
  }
  return { surface, patch: { ...patch, points: transformPoints(file, entity, patch.points) } };
}
