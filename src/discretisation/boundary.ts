import { InputError } from "../errors.ts";
import { evaluate } from "../expression/evaluate.ts";
import { isZero } from "../expression/inspect.ts";
import type { Space } from "../geometry/types.ts";
import type { Model, SpeciesModel } from "../problem/model.ts";
import { sidePoints, type SidePoints } from "./boundary-points.ts";
import type { PatchRule } from "./quadrature.ts";
import type { Scaling } from "./scaling.ts";

export interface SpeciesBoundary {
  /** Per point: the index of the condition that holds there, or -1 for zero flux. */
  conditions: Int32Array;
  /** Per row: whether a Dirichlet condition fixes the coefficient. */
  fixed: Uint8Array;
  /** Per entry: the share of the point's Dirichlet value in the row's coefficient. */
  shares: Float64Array;
  /** Per patch and side, at `2 dimension patch + side`: whether the whole side is fixed. */
  fixedSides: Uint8Array;
}

/** The quadrature points of all sides on which some species has other than zero flux. */
export interface Boundary {
  count: number;
  /** Per patch and side, at `2 dimension patch + side`: its first point, or -1. */
  firstPoints: Int32Array;
  /** Three numbers per point, in scaled coordinates. */
  position: Float64Array;
  normal: Float64Array;
  weight: Float64Array;
  /** `traceWidth` per point, padded with zeros: the global functions that do not vanish there, and their values. */
  traceWidth: number;
  traceDofs: Int32Array;
  traceValues: Float64Array;
  /** The transpose of the trace. It has a row for each global function in `dofs`, and `rowOf` the others is -1. */
  dofs: Int32Array;
  rowOf: Int32Array;
  rowStarts: Int32Array;
  entryPoints: Int32Array;
  entryValues: Float64Array;
  species: SpeciesBoundary[];
}

interface PlacedSide extends SidePoints {
  patch: number;
  side: number;
  firstPoint: number;
}

/** One function's part in one side: where its entries stand in the transposed trace, and their dual weights. */
interface Footprint {
  entries: number[];
  duals: number[];
}

export function buildBoundary(
  space: Space,
  model: Model,
  patches: PatchRule[],
  scaling: Scaling,
): Boundary | undefined {
  const { domain } = space;
  const sides: PlacedSide[] = [];
  let count = 0;
  domain.sides.forEach((patchSides, patch) =>
    patchSides.forEach(({ kind }, side) => {
      if (kind !== "boundary" || !model.species.some((species) => hasData(species, patch, side))) return;
      sides.push({ ...sidePoints(space, patches, scaling, { patch, side }), patch, side, firstPoint: count });
      count += sides[sides.length - 1].count;
    }),
  );
  if (count === 0) return undefined;

  const traceWidth = sides.reduce((widest, { width }) => Math.max(widest, width), 0);
  const points = {
    count,
    firstPoints: new Int32Array(2 * domain.dimension * patches.length).fill(-1),
    position: new Float64Array(3 * count),
    normal: new Float64Array(3 * count),
    weight: new Float64Array(count),
    traceWidth,
    traceDofs: new Int32Array(count * traceWidth),
    traceValues: new Float64Array(count * traceWidth),
  };
  for (const side of sides) {
    points.firstPoints[2 * domain.dimension * side.patch + side.side] = side.firstPoint;
    const scaled = side.position.map((value, i) => (value - (scaling.origin[i % 3] ?? 0)) / scaling.length);
    points.position.set(scaled, 3 * side.firstPoint);
    points.normal.set(side.normal, 3 * side.firstPoint);
    points.weight.set(side.weight, side.firstPoint);
    side.functions.forEach((local, i) => {
      const at = (side.firstPoint + Math.floor(i / side.width)) * traceWidth + (i % side.width);
      points.traceDofs[at] = space.numbering[local];
      points.traceValues[at] = side.values[i];
    });
  }
  const { footprints, ...rows } = transposeTrace(space, sides);
  const boundary: Boundary = { ...points, ...rows, species: [] };
  boundary.species = model.species.map((species) => {
    const conditions = assignConditions(species, sides, count, model.parameters);
    const isFixed = (point: number): boolean => species.conditions[conditions[point]]?.kind === "dirichlet";
    const fixedSides = new Uint8Array(points.firstPoints.length);
    for (const { patch, side, firstPoint, weight } of sides) {
      fixedSides[2 * domain.dimension * patch + side] = Number(weight.every((_, i) => isFixed(firstPoint + i)));
    }
    const fixedRows = fixCoefficients(boundary, footprints, isFixed);
    checkEveryConditionActs(species, conditions, fixedRows.shares, boundary.entryPoints);
    return { conditions, fixedSides, ...fixedRows };
  });
  return boundary;
}

function hasData({ conditions, sideConditions }: SpeciesModel, patch: number, side: number): boolean {
  return sideConditions[patch][side].some((index) => {
    const condition = conditions[index];
    return condition.kind !== "flux" || !isZero(condition.value);
  });
}

type Rows = Pick<Boundary, "dofs" | "rowOf" | "rowStarts" | "entryPoints" | "entryValues">;

function transposeTrace(space: Space, sides: PlacedSide[]): Rows & { footprints: Footprint[][] } {
  const sizes = new Int32Array(space.dofs);
  for (const side of sides) for (const local of side.functions) sizes[space.numbering[local]]++;
  const dofs = Int32Array.from(sizes.keys()).filter((dof) => sizes[dof] > 0);
  const rowOf = new Int32Array(space.dofs).fill(-1);
  const rowStarts = new Int32Array(dofs.length + 1);
  dofs.forEach((dof, row) => {
    rowOf[dof] = row;
    rowStarts[row + 1] = rowStarts[row] + sizes[dof];
  });
  const next = rowStarts.slice();
  const entryPoints = new Int32Array(rowStarts[dofs.length]);
  const entryValues = new Float64Array(entryPoints.length);
  const footprints = Array.from(dofs, (): Footprint[] => []);
  for (const side of sides) {
    const ofFunction = new Map<number, Footprint>();
    side.functions.forEach((local, i) => {
      const row = rowOf[space.numbering[local]];
      const entry = next[row]++;
      entryPoints[entry] = side.firstPoint + Math.floor(i / side.width);
      entryValues[entry] = side.values[i];
      let footprint = ofFunction.get(local);
      if (!footprint) {
        ofFunction.set(local, (footprint = { entries: [], duals: [] }));
        footprints[row].push(footprint);
      }
      footprint.entries.push(entry);
      footprint.duals.push(side.duals[i]);
    });
  }
  return { dofs, rowOf, rowStarts, entryPoints, entryValues, footprints };
}

function assignConditions(species: SpeciesModel, sides: PlacedSide[], count: number, parameters: number[]): Int32Array {
  const assigned = new Int32Array(count);
  for (const side of sides) {
    const candidates = species.sideConditions[side.patch][side.side];
    for (let i = 0; i < side.count; i++) {
      const point = side.firstPoint + i;
      const applies = (index: number): boolean => {
        const { where, path } = species.conditions[index];
        if (!where) return true;
        const [position, normal] = [side.position, side.normal].map((all) => all.subarray(3 * i, 3 * i + 3));
        const value = evaluate(where, { position, normal, parameters, point });
        if (!Number.isNaN(value)) return value !== 0;
        throw new InputError(`this is not a number at (${position.join(", ")})`, { path: [...path, "where"] });
      };
      assigned[point] = candidates.find(applies) ?? -1;
    }
  }
  return assigned;
}

/**
 * A function whose support on some side is all Dirichlet takes its coefficient from the dual weights, at full order.
 * Where a Dirichlet stretch ends within a side, a function that lies mostly on it takes the data's weighted mean.
 */
function fixCoefficients(
  { dofs, entryPoints, entryValues, weight }: Boundary,
  footprints: Footprint[][],
  isFixed: (point: number) => boolean,
): Pick<SpeciesBoundary, "fixed" | "shares"> {
  const fixed = new Uint8Array(dofs.length);
  const shares = new Float64Array(entryPoints.length);
  const covered = (entry: number): boolean => isFixed(entryPoints[entry]);
  const mass = (entries: number[]): number =>
    entries.reduce((sum, entry) => sum + entryValues[entry] * weight[entryPoints[entry]], 0);
  footprints.forEach((ofRow, row) => {
    const whole = ofRow.filter(({ entries }) => entries.every(covered));
    for (const { entries, duals } of whole) entries.forEach((entry, i) => (shares[entry] = duals[i] / whole.length));
    const mostly =
      whole.length > 0 ? [] : ofRow.filter(({ entries }) => 2 * mass(entries.filter(covered)) > mass(entries));
    const used = mostly.flatMap(({ entries }) => entries.filter(covered));
    const total = mass(used);
    for (const entry of used) shares[entry] = mass([entry]) / total;
    fixed[row] = Number(whole.length + mostly.length > 0);
  });
  return { fixed, shares };
}

/** An inlet that slips between the quadrature points would otherwise vanish without a word. */
function checkEveryConditionActs(
  species: SpeciesModel,
  assigned: Int32Array,
  shares: Float64Array,
  entryPoints: Int32Array,
): void {
  const placed = new Set(assigned);
  const fixing = new Set<number>();
  shares.forEach((share, entry) => share !== 0 && fixing.add(assigned[entryPoints[entry]]));
  species.conditions.forEach((condition, index) => {
    const harmless = !condition.where || (condition.kind === "flux" && isZero(condition.value));
    if (harmless || (condition.kind === "dirichlet" ? fixing : placed).has(index)) return;
    throw new InputError(
      "this chooses no part of the boundary that the mesh can hold; check the expression, or use more elements",
      { path: [...condition.path, "where"] },
    );
  });
}
