import { InputError } from "../errors.ts";
import { stridesOf, tensorIndices } from "../geometry/patch.ts";
import { range } from "../geometry/vector.ts";
import type { Camera, Vector, View } from "./camera.ts";
import type { PatchGrid, Sheet, Vertex } from "./tessellation.ts";

/** The half-space where `sign (x[axis] - at)` is positive. A cut takes away what lies in all of its half-spaces. */
export interface HalfSpace {
  axis: number;
  at: number;
  sign: number;
}

/** Six tetrahedra that fill a cell, by the corners of the cell: bit k is set at the far end of direction k. */
const TETRAHEDRA = [
  [1, 3],
  [1, 5],
  [2, 3],
  [2, 6],
  [4, 5],
  [4, 6],
].map((middle) => [0, ...middle, 7]);

function depthIn({ axis, at, sign }: HalfSpace, point: Vector): number {
  return sign * (point[axis] - at);
}

export function isCutAway(cut: readonly HalfSpace[], point: Vector): boolean {
  return cut.length > 0 && cut.every((half) => depthIn(half, point) > 0);
}

function crossing(half: HalfSpace, a: Vertex, b: Vertex): Vertex {
  const t = depthIn(half, a) / (depthIn(half, a) - depthIn(half, b));
  return a.map((value, i) => (i === half.axis ? half.at : value + t * (b[i] - value)));
}

function clip(polygon: Vertex[], half: HalfSpace, keepInside: boolean): Vertex[] {
  const kept = polygon.map((vertex) => depthIn(half, vertex) > 0 === keepInside);
  if (!kept.includes(!kept[0])) return kept[0] ? polygon : [];
  return polygon.flatMap((vertex, i) => {
    const next = (i + 1) % polygon.length;
    return [...(kept[i] ? [vertex] : []), ...(kept[i] === kept[next] ? [] : [crossing(half, vertex, polygon[next])])];
  });
}

/** The convex pieces of a polygon that a cut leaves. */
export function remainder(polygon: Vertex[], cut: readonly HalfSpace[]): Vertex[][] {
  if (cut.length === 0) return [polygon];
  const pieces = [];
  for (const half of cut) {
    pieces.push(clip(polygon, half, false));
    polygon = clip(polygon, half, true);
  }
  return pieces.filter(({ length }) => length > 2);
}

/** Where the plane of a half-space meets a patch, by marching tetrahedra. */
function section(grid: PatchGrid, half: HalfSpace): Vertex[][] {
  const strides = stridesOf(grid.shape);
  const steps = range(8).map((corner) => strides.reduce((sum, stride, k) => sum + stride * ((corner >> k) & 1), 0));
  const coordinate = grid.position[half.axis];
  const polygons: Vertex[][] = [];
  for (const origin of tensorIndices(
    grid.shape,
    grid.shape.map((size) => range(size - 1)),
  )) {
    let within = 0;
    for (let corner = 0; corner < 8; corner++)
      if (half.sign * (coordinate[origin + steps[corner]] - half.at) > 0) within++;
    if (within % 8 === 0) continue;
    const corners = steps.map((step) => grid.vertex(origin + step).with(3 + half.axis, 1));
    for (const tetrahedron of TETRAHEDRA) {
      const inside = tetrahedron.map((corner) => corners[corner]).filter((vertex) => depthIn(half, vertex) > 0);
      const outside = tetrahedron.map((corner) => corners[corner]).filter((vertex) => !inside.includes(vertex));
      const polygon = inside.flatMap((a, i) =>
        (i === 1 ? outside.toReversed() : outside).map((b) => crossing(half, a, b)),
      );
      if (polygon.length > 0) polygons.push(polygon);
    }
  }
  return polygons;
}

/** The faces that a cut lays open in one patch. */
export function cutFaces(grid: PatchGrid, patch: number, cut: readonly HalfSpace[]): Sheet[] {
  return cut.map((half) => {
    const others = cut.filter((other) => other !== half);
    const polygons = section(grid, half).map((polygon) =>
      others.reduce((rest, other) => clip(rest, other, true), polygon),
    );
    return { patch, polygons: polygons.filter(({ length }) => length > 2) };
  });
}

/** The segments where a cut's faces meet the boundary or each other. */
export function cutEdges(sheets: readonly Sheet[], cut: readonly HalfSpace[]): Vertex[][] {
  const liesOn = (half: HalfSpace, vertices: Vertex[]) => vertices.every((vertex) => depthIn(half, vertex) === 0);
  return sheets.flatMap(({ polygons }) =>
    polygons.flatMap((polygon) => {
      const planes = cut.filter(
        (half) => polygon.some((vertex) => depthIn(half, vertex) === 0) && !liesOn(half, polygon),
      );
      return planes
        .flatMap((plane) =>
          polygon.map((vertex, i) => [vertex, polygon.at(i - 1)!]).filter((edge) => liesOn(plane, edge)),
        )
        .filter((edge) => cut.every((half) => edge.every((vertex) => depthIn(half, vertex) >= 0)));
    }),
  );
}

/** The cut that was asked for, or else a corner, wedge or half through the centre: the first that opens the volume up. */
export function chooseCut(grids: readonly PatchGrid[], { toward }: Camera, wanted: View["cut"]): HalfSpace[] {
  const points = grids.flatMap(({ position }) =>
    range(Math.ceil(position[0].length / 7)).map((i) => position.map((values) => values[7 * i])),
  );
  const extents = range(3).map((axis) =>
    [Math.min, Math.max].map((pick) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])),
  );
  // A little behind the plane, since patches often meet or end exactly on it.
  const halfSpace = (axis: number, at: number): HalfSpace => {
    const sign = toward[axis] < 0 ? -1 : 1;
    return { axis, at: at - 1e-5 * sign * (extents[axis][1] - extents[axis][0]), sign };
  };
  const removed = (cut: HalfSpace[]) => points.filter((point) => isCutAway(cut, point)).length / points.length;
  if (wanted) {
    const cut = [wanted.x, wanted.y, wanted.z].flatMap((at, axis) => (at === undefined ? [] : [halfSpace(axis, at)]));
    if (cut.every(({ at }) => Number.isFinite(at)) && removed(cut) < 1) return cut;
    throw new InputError(
      `the cut ${JSON.stringify(wanted)} leaves nothing of the volume to draw; put its planes inside`,
    );
  }
  const [x, y, z] = extents.map(([low, high], axis) => halfSpace(axis, (low + high) / 2));
  return [[x, y, z], [x, y], [y, z], [x, z], [z]].find((cut) => removed(cut) > 0.08 && removed(cut) < 0.6) ?? [y];
}
