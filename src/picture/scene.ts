import { InputError } from "../errors.ts";
import type { Domain } from "../geometry/types.ts";
import { range } from "../geometry/vector.ts";
import { type Camera, dot, makeCamera, unit, type Vector, type View } from "./camera.ts";
import { type Canvas, checkPictureSize, type Point } from "./canvas.ts";
import { chooseCut, cutEdges, cutFaces, type HalfSpace, isCutAway, remainder } from "./cutaway.ts";
import type { Box } from "./layout.ts";
import { CORNER, type Fragments, rasterise, type Triangles } from "./raster.ts";
import { PatchGrid, piecesFor, type Sheet, type Vertex } from "./tessellation.ts";

/** The size of a picture, and the margins that its domain must keep clear of. */
export interface Frame {
  width: number;
  /** By default, what the domain needs. */
  height?: number;
  margins: { left: number; right: number; top: number; bottom: number };
  /** Points that must be in the picture besides the domain. */
  landmarks?: Vector[];
}

/** In the camera's frame: from over the viewer's left shoulder. */
export const LIGHT = [-0.28, 0.42, 0.863];
/** Halfway between the light and the viewer. */
export const GLINT = [-0.145, 0.218, 0.965];

/** 1 shows a colour as it is, less darkens it and more whitens it. Both sides of a surface are lit alike. */
export function brightnessOf(normal: Vector): number {
  const facing = normal[2] < 0 ? -1 : 1;
  return 0.6 + 0.42 * Math.max(0, facing * dot(normal, LIGHT)) + 0.1 * Math.abs(dot(normal, GLINT)) ** 60;
}

export function visibleSheets(domain: Domain, grids: PatchGrid[], cut: HalfSpace[]): Sheet[] {
  if (domain.dimension < 3) return grids.map((grid, patch) => ({ patch, polygons: grid.polygons() }));
  return grids.flatMap((grid, patch) => {
    const sides = range(6).filter((side) => {
      const { kind } = domain.sides[patch][side];
      return kind === "boundary" || (kind === "interface" && domain.box);
    });
    const faces = sides.map((side) => ({
      patch,
      side,
      polygons: grid.polygons(side).flatMap((cell) => remainder(cell, cut)),
    }));
    return [...faces, ...cutFaces(grid, patch, cut)];
  });
}

/** A domain as a camera sees it: for each pixel, the patch and the parameters that show there. It holds no field. */
export class Scene {
  readonly width: number;
  readonly height: number;
  readonly camera: Camera;
  /** The pixels that the domain spans. */
  readonly box: Box;
  /** Pixels per unit of length. */
  readonly scale: number;
  readonly sheets: Omit<Sheet, "polygons">[];
  readonly fragments: Fragments;
  /** Half the thickness of a curve, in pixels, and 0 for other domains. */
  readonly radius: number;
  /** The rim of a cut, as far as it is in sight. */
  readonly rim: Point[][];
  readonly #cut: HalfSpace[];
  /** The point that falls on the middle of the box. */
  readonly #centre: Vector;

  constructor(domain: Domain, view: View, { width, height, margins, landmarks = [] }: Frame) {
    checkPictureSize(width, height ?? 16);
    if (![view.azimuth ?? 0, view.elevation ?? 0].every(Number.isFinite)) {
      throw new InputError("a view's azimuth and elevation must be numbers of degrees");
    }
    const { right, up, toward } = (this.camera = makeCamera(domain.bounds, view));
    const grids = domain.patches.map((patch) => new PatchGrid(patch, piecesFor(domain, width)));
    this.#cut = domain.dimension === 3 ? chooseCut(grids, this.camera, view.cut) : [];
    const sheets = visibleSheets(domain, grids, this.#cut);
    this.sheets = sheets.map(({ patch, side }) => ({ patch, side }));
    this.radius = domain.dimension === 1 ? Math.max(2, width / 110) : 0;

    const axes = [right, up, toward];
    const [low, high] = [axes.map(() => Infinity), axes.map(() => -Infinity)];
    for (const vertex of [...landmarks, ...sheets.flatMap(({ polygons }) => polygons.flat())]) {
      for (let k = 0; k < 3; k++) {
        low[k] = Math.min(low[k], dot(vertex, axes[k]));
        high[k] = Math.max(high[k], dot(vertex, axes[k]));
      }
    }
    this.#centre = range(3).map((c) => axes.reduce((sum, axis, k) => sum + (axis[c] * (low[k] + high[k])) / 2, 0));
    const [across, down] = [high[0] - low[0], high[1] - low[1]];
    const padding = 4 * this.radius;
    const roomAcross = Math.max(1, width - margins.left - margins.right - padding);
    const natural =
      Math.min(1.15, Math.max(0.3, down / across || 0)) * roomAcross + margins.top + margins.bottom + padding;
    this.width = width;
    // Even, as video encoders require.
    this.height = height ?? Math.max(16, 2 * Math.round(natural / 2));
    checkPictureSize(width, this.height);
    const roomDown = Math.max(1, this.height - margins.top - margins.bottom - padding);
    this.scale = Math.min(roomAcross / across, roomDown / down, (1e3 * roomAcross) / (high[2] - low[2]));
    const size = { width: this.scale * across + padding, height: this.scale * down + padding };
    this.box = {
      left: Math.round(margins.left + (roomAcross + padding - size.width) / 2),
      top: Math.round(margins.top + (roomDown + padding - size.height) / 2),
      ...size,
    };
    this.fragments = rasterise(this.#triangles(sheets), this.width, this.height);
    const edges = cutEdges(sheets, this.#cut).filter((edge) => edge.every((end) => this.shows(end)));
    this.rim = edges.map((edge) => edge.map((end) => this.pixel(end)));
  }

  /** Where a physical point falls, and how near it is to the viewer, all in pixels. */
  project(point: ArrayLike<number>): [x: number, y: number, nearness: number] {
    const { box, scale, camera } = this;
    const offset = this.#centre.map((centre, c) => scale * ((point[c] ?? 0) - centre));
    return [
      box.left + box.width / 2 + dot(offset, camera.right),
      box.top + box.height / 2 - dot(offset, camera.up),
      dot(offset, camera.toward),
    ];
  }

  pixel(point: ArrayLike<number>): Point {
    const [x, y] = this.project(point);
    return [x, y];
  }

  /** Whether a point of the domain is in sight. */
  shows(point: Vector): boolean {
    if (this.camera.flat) return true;
    const [x, y, nearness] = this.project(point);
    const behind = this.fragments.farthest[Math.floor(y) * this.width + Math.floor(x)];
    return !isCutAway(this.#cut, point) && !(nearness < behind - 1.5 * this.radius - Math.max(1.2, this.width / 500));
  }

  /** The parts of a physical line that are in sight. */
  trace(line: readonly Vector[]): Point[][] {
    if (this.camera.flat) return [line.map((point) => this.pixel(point))];
    const runs: Point[][] = [[]];
    line.forEach((to, i) => {
      const from = line[Math.max(0, i - 1)];
      const steps = Math.max(1, Math.ceil((this.scale * Math.hypot(...to.map((x, c) => x - from[c]))) / 2));
      for (let step = 1; step <= steps; step++) {
        const point = from.map((x, c) => x + ((to[c] - x) * step) / steps);
        if (this.shows(point)) runs.at(-1)!.push(this.pixel(point));
        else if (runs.at(-1)!.length > 0) runs.push([]);
      }
    });
    return runs.filter(({ length }) => length > 2);
  }

  /** Shades the domain. `colourOf` gives a fragment's colour as an index into `table`, four bytes to an entry. */
  paint({ data }: Canvas, table: Uint8Array, colourOf: (fragment: number) => number): void {
    const { count, pixels, shares, brightness } = this.fragments;
    const sum = new Float64Array(3);
    for (let fragment = 0; fragment < count; fragment++) {
      const entry = 4 * colourOf(fragment);
      const pixel = 4 * pixels[fragment];
      const light = brightness[fragment];
      const isLast = fragment + 1 === count || pixels[fragment + 1] !== pixels[fragment];
      for (let c = 0; c < 3; c++) {
        const colour = table[entry + c];
        sum[c] +=
          shares[fragment] * ((light <= 1 ? colour * light : colour + (255 - colour) * (light - 1)) - data[pixel + c]);
        if (!isLast) continue;
        data[pixel + c] += sum[c];
        sum[c] = 0;
      }
    }
  }

  #corner(vertex: Vertex): number[] {
    const { right, up, toward, flat } = this.camera;
    const normal = vertex.slice(3, 6);
    const brightness = flat ? 1 : brightnessOf(unit([dot(normal, right), dot(normal, up), dot(normal, toward)]));
    return [...this.project(vertex), brightness, vertex[6], vertex[7], vertex[8]];
  }

  /** A segment of a curve as the near half of a tube, with a round patch at each end to close the joints. */
  #tube(ends: number[][]): number[][][] {
    const heading = Math.atan2(ends[1][1] - ends[0][1], ends[1][0] - ends[0][0]);
    const move = ([x, y, nearness, , ...parameters]: number[], turn: number, reach: number, lift: number) => {
      const [dx, dy] = [reach * Math.cos(heading + turn), reach * Math.sin(heading + turn)];
      const brightness = this.camera.flat ? 1 : brightnessOf([dx, -dy, Math.sqrt(1 - reach * reach)]);
      return [x + this.radius * dx, y + this.radius * dy, nearness + this.radius * lift, brightness, ...parameters];
    };
    const edges = [-1, -0.7, 0, 0.7, 1].map((reach) =>
      ends.map((end) => move(end, Math.PI / 2, reach, Math.sqrt(1 - reach * reach))),
    );
    const strips = edges.slice(1).map((edge, i) => [...edges[i], ...edge.toReversed()]);
    return [...strips, ...ends.map((end) => range(12).map((i) => move(end, (i * Math.PI) / 6, 1, -1)))];
  }

  #triangles(sheets: Sheet[]): Triangles {
    const corners = new Map<Vertex, number[]>();
    const cornerOf = (vertex: Vertex) => corners.get(vertex) ?? corners.set(vertex, this.#corner(vertex)).get(vertex)!;
    const projected = sheets.map(({ polygons }) => {
      const outlines = polygons.map((polygon) => polygon.map(cornerOf));
      return this.radius ? outlines.flatMap((ends) => this.#tube(ends)) : outlines;
    });
    const count = projected.flat().reduce((sum, { length }) => sum + length - 2, 0);
    const triangles = { corners: new Float64Array(3 * CORNER * count), sheets: new Int32Array(count) };
    let next = 0;
    projected.forEach((polygons, sheet) => {
      for (const polygon of polygons) {
        for (let i = 2; i < polygon.length; i++, next++) {
          [0, i - 1, i].forEach((corner, k) => triangles.corners.set(polygon[corner], CORNER * (3 * next + k)));
          triangles.sheets[next] = sheet;
        }
      }
    });
    return triangles;
  }
}

const latestScenes = new WeakMap<Domain, { key: string; scene: Scene }>();

/** The frames of a run share one scene, unless it is too large to keep. */
export function sceneOf(domain: Domain, view: View, frame: Frame): Scene {
  const key = JSON.stringify([view, frame]);
  const latest = latestScenes.get(domain);
  if (latest?.key === key) return latest.scene;
  const scene = new Scene(domain, view, frame);
  if (scene.width * scene.height <= 2 ** 22) latestScenes.set(domain, { key, scene });
  return scene;
}
