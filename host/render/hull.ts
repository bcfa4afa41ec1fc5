import type { Domain } from "../../src/geometry/types.ts";
import { range } from "../../src/geometry/vector.ts";
import { type Camera, cross, dot, unit, type Vector, type View } from "../../src/picture/camera.ts";
import { chooseCut } from "../../src/picture/cutaway.ts";
import { visibleSheets } from "../../src/picture/scene.ts";
import { PatchGrid, piecesFor, type Sheet, type Vertex } from "../../src/picture/tessellation.ts";
import { CORNER_FLOATS, TRIANGLE_FLOATS } from "../../shaders/render/surface.ts";
import type { Bounds } from "./api.ts";

/** In radii of the domain, as is half the height of a graph. */
const TUBE_RADIUS = 0.035;
const GRAPH_HEIGHT = 0.6;
const TUBE_SIDES = 12;

/** The triangles in sight, laid out as the surface shader takes them. */
export interface Triangles {
  floats: Float32Array<ArrayBuffer>;
  /** Per triangle: the smooth piece that it belongs to. */
  sheets: Int32Array;
  /** Per sheet. */
  patches: number[];
}

/**
 * A domain's outer shape, in coordinates that are taken from its middle and divided by its radius, so that single
 * precision serves for a part far from the origin. A curve gets a tube, and an interval the rectangle of a graph.
 */
export class Hull {
  readonly domain: Domain;
  readonly bounds: Bounds;
  readonly centre: number[];
  readonly radius: number;
  /** Half the size along each axis. */
  readonly reach: number[];
  #grids: PatchGrid[] = [];
  #pieces = 0;
  #latest?: { key: string; triangles: Triangles };

  constructor(domain: Domain) {
    this.domain = domain;
    const positions = this.#gridsFor(false).map(({ position }) => position);
    const extreme = (pick: (a: number, b: number) => number): number[] =>
      range(domain.physicalDimension).map((c) =>
        positions.map((position) => position[c].reduce((a, b) => pick(a, b))).reduce((a, b) => pick(a, b)),
      );
    const { min, max } = (this.bounds = domain.box
      ? structuredClone(domain.bounds)
      : { min: extreme(Math.min), max: extreme(Math.max) });
    this.centre = min.map((low, c) => (low + max[c]) / 2);
    this.radius = 0;
    for (const position of positions) {
      for (let i = 0; i < position[0].length; i++) {
        this.radius = Math.max(this.radius, Math.hypot(...this.centre.map((middle, c) => position[c][i] - middle)));
      }
    }
    const margin = domain.dimension === 1 ? TUBE_RADIUS : 0;
    this.reach = this.isGraph ? [1, GRAPH_HEIGHT] : this.toScene(max).map((half) => half + margin);
  }

  get isGraph(): boolean {
    return this.domain.physicalDimension === 1;
  }

  toScene(position: ArrayLike<number>): number[] {
    return range(3).map((c) => (c < this.centre.length ? (position[c] - this.centre[c]) / this.radius : 0));
  }

  /** The same object for as long as the same triangles serve. A cut opens towards the camera. */
  triangles(camera: Camera, cut: View["cut"], fine: boolean): Triangles {
    const { domain } = this;
    const solid = domain.dimension === 3;
    const key = JSON.stringify(solid ? [cut, camera.toward.map((component) => component < 0)] : fine);
    if (this.#latest?.key !== key) {
      const grids = this.#gridsFor(fine && !solid);
      const sheets = visibleSheets(domain, grids, solid ? chooseCut(grids, camera, cut) : []);
      this.#latest = { key, triangles: this.#pack(sheets) };
    }
    return this.#latest.triangles;
  }

  #gridsFor(fine: boolean): PatchGrid[] {
    const { domain } = this;
    const pieces = domain.box ? 8 : piecesFor(domain, fine || domain.dimension === 1 ? 2560 : 640);
    if (pieces !== this.#pieces) this.#grids = domain.patches.map((patch) => new PatchGrid(patch, pieces));
    this.#pieces = pieces;
    return this.#grids;
  }

  #pack(sheets: Sheet[]): Triangles {
    const outlines = sheets.map(({ polygons }) => {
      const moved = polygons.map((polygon) => polygon.map((vertex) => [...this.toScene(vertex), ...vertex.slice(3)]));
      return this.isGraph ? moved.map(graphStrip) : this.domain.dimension === 1 ? tube(moved) : moved;
    });
    const count = outlines.flat().reduce((sum, { length }) => sum + length - 2, 0);
    const floats = new Float32Array(TRIANGLE_FLOATS * count);
    const owners = new Int32Array(count);
    let next = 0;
    outlines.forEach((polygons, sheet) => {
      for (const polygon of polygons) {
        for (let i = 2; i < polygon.length; i++, next++) {
          [0, i - 1, i].forEach((corner, k) => floats.set(polygon[corner], TRIANGLE_FLOATS * next + CORNER_FLOATS * k));
          floats[TRIANGLE_FLOATS * (next + 1) - 1] = sheets[sheet].patch;
          owners[next] = sheet;
        }
      }
    });
    return { floats, sheets: owners, patches: sheets.map(({ patch }) => patch) };
  }
}

/** The second parameter is the height within the graph, from 0 to 1. */
function graphStrip([from, to]: Vertex[]): Vertex[] {
  const at = (end: Vertex, height: number): Vertex => end.with(1, GRAPH_HEIGHT * (2 * height - 1)).with(7, height);
  return [at(from, 0), at(to, 0), at(to, 1), at(from, 1)];
}

/** Each ring is turned as little as it can be from the one before, so that the tube does not twist. */
function tube(segments: Vertex[][]): Vertex[][] {
  const points = [segments[0][0], ...segments.map(([, to]) => to)];
  let across: Vector = [0, 0, 1];
  const rings = points.map((point, i) => {
    const [before, after] = [points[i - 1] ?? point, points[i + 1] ?? point];
    const tangent = unit(range(3).map((c) => after[c] - before[c]));
    const start = Math.abs(dot(tangent, across)) < 0.99 ? across : [across[1], -across[2], across[0]];
    const side = unit(cross(tangent, start));
    across = cross(side, tangent);
    return range(TUBE_SIDES).map((k) => {
      const angle = (2 * Math.PI * k) / TUBE_SIDES;
      const normal = side.map((component, c) => Math.cos(angle) * component + Math.sin(angle) * across[c]);
      return [...normal.map((component, c) => point[c] + TUBE_RADIUS * component), ...normal, ...point.slice(6)];
    });
  });
  const walls = rings
    .slice(1)
    .flatMap((ring, i) => ring.map((_, k) => [ring[k], rings[i][k], rings[i].at(k - 1)!, ring.at(k - 1)!]));
  return [...walls, rings[0], rings.at(-1)!];
}
