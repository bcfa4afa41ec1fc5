import type { Space } from "../geometry/types.ts";
import { PatchField } from "./patch-field.ts";

/** The parameters along each direction of a tensor grid. Values on it are stored with the first direction fastest. */
export type Grid = readonly Float64Array[];

const SLAB_POINTS = 2 ** 17;

/** The values of a field, given by its global coefficients, on a tensor grid of one patch's parameters. */
export function fieldOnGrid(
  space: Space,
  patch: number,
  coefficients: Float64Array,
  parameters: readonly ArrayLike<number>[],
): Float64Array {
  return new PatchField(space, patch, coefficients).onGrid(parameters);
}

export function elementBreaks(space: Space): Grid[] {
  return space.patches.map(({ axes }) => axes.map(({ breaks }) => breaks));
}

export function elementCount(breaks: readonly Grid[]): number {
  return breaks.reduce((sum, grid) => sum + pointCount(grid.map((line) => line.subarray(1))), 0);
}

export function pointCount(grid: readonly ArrayLike<number>[]): number {
  return grid.reduce((count, { length }) => count * length, 1);
}

/** The parameters of a grid's point. */
export function gridPoint(grid: Grid, index: number): number[] {
  return grid.map((parameters, k) => parameters[Math.floor(index / pointCount(grid.slice(0, k))) % parameters.length]);
}

/** The breaks, and between each two of them `pieces - 1` evenly spaced points. */
export function subdivide(breaks: Float64Array, pieces: number): Float64Array {
  return Float64Array.from({ length: (breaks.length - 1) * pieces + 1 }, (_, i) => {
    const element = Math.floor(i / pieces);
    const fraction = (i % pieces) / pieces;
    return fraction ? breaks[element] + fraction * (breaks[element + 1] - breaks[element]) : breaks[element];
  });
}

/** Cuts a grid along its last direction into pieces that fit in the cache. Each repeats `overlap` layers of the last. */
export function slabs(grid: Grid, overlap = 0): Grid[] {
  const layers = grid[grid.length - 1];
  const across = grid.slice(0, -1);
  const thickness = Math.max(1 + 3 * overlap, Math.floor(SLAB_POINTS / pointCount(across)));
  const pieces: Grid[] = [];
  for (let from = 0; from === 0 || from + overlap < layers.length; from += thickness - overlap) {
    pieces.push([...across, layers.subarray(from, from + thickness)]);
  }
  return pieces;
}
