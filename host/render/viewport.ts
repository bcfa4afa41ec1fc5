import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { range } from "../../src/geometry/vector.ts";
import { type Camera, dot, makeCamera, type Vector } from "../../src/picture/camera.ts";
import { CORNER_FLOATS, TRIANGLE_FLOATS } from "../../shaders/render/surface.ts";
import type { DrawOptions, Hit, RendererView } from "./api.ts";
import type { Hull, Triangles } from "./hull.ts";

/** The part of the canvas that the domain fills at a zoom of 1. */
const FILL = 0.9;
const FINE_FROM_ZOOM = 3;
/** Triangles are picked this far beyond their edges, so that rounding opens no crack between patches. */
const OVERLAP = 1e-4;

/** A hull as one camera sees it on one size of canvas. */
export class Viewport {
  readonly hull: Hull;
  readonly width: number;
  readonly height: number;
  readonly camera: Camera;
  readonly zoom: number;
  /** Pixels per radius of the domain. */
  readonly scale: number;
  /** The pixel of the domain's middle. */
  readonly middle: [number, number];
  /** The width of a thin line, in pixels. It grows with the canvas, so that a large picture looks like a small one. */
  readonly hairline: number;
  readonly #cut: RendererView["cut"];
  #corners?: Float64Array;

  constructor(hull: Hull, { view = {}, controlNet }: DrawOptions, width: number, height: number) {
    const { zoom = 1, pan = [0, 0] } = view;
    this.hull = hull;
    this.width = width;
    this.height = height;
    this.zoom = zoom;
    this.camera = makeCamera(hull.bounds, hull.isGraph ? {} : view);
    // In space the enclosing ball is fitted, so that the size does not change as the camera goes round.
    const [low, high] = [hull.domain.bounds.min, hull.domain.bounds.max].map((corner) => hull.toScene(corner));
    const net = range(3).map((c) => (controlNet ? Math.max(-low[c], high[c]) : 0));
    const [across, down] = range(2).map((c) =>
      this.camera.flat ? Math.max(hull.reach[c], net[c]) : Math.max(1, 0.8 * Math.hypot(...net)),
    );
    this.scale = (zoom * FILL * Math.min(width / across, height / down)) / 2;
    this.middle = [width / 2 + pan[0] * this.scale, height / 2 - pan[1] * this.scale];
    this.hairline = Math.max(1, Math.min(width, height) / 750);
    this.#cut = view.cut;
  }

  get triangles(): Triangles {
    return this.hull.triangles(this.camera, this.#cut, this.zoom > FINE_FROM_ZOOM);
  }

  /** Per corner of each triangle: x, y and the nearness to the viewer, in pixels. */
  get corners(): Float64Array {
    if (this.#corners) return this.#corners;
    const { floats, sheets } = this.triangles;
    const corners = new Float64Array(9 * sheets.length);
    for (let corner = 0; corner < 3 * sheets.length; corner++) {
      const at = TRIANGLE_FLOATS * Math.floor(corner / 3) + CORNER_FLOATS * (corner % 3);
      corners.set(this.#fromScene([floats[at], floats[at + 1], floats[at + 2]]), 3 * corner);
    }
    return (this.#corners = corners);
  }

  #fromScene(point: Vector): number[] {
    const { camera, scale, middle } = this;
    return [
      middle[0] + scale * dot(point, camera.right),
      middle[1] - scale * dot(point, camera.up),
      scale * dot(point, camera.toward),
    ];
  }

  project(position: ArrayLike<number>): [number, number] {
    const [x, y] = this.#fromScene(this.hull.toScene(position));
    return [x, y];
  }

  pick(x: number, y: number): Hit | undefined {
    const hit = this.nearestAt(x, y);
    if (!hit || this.hull.domain.dimension === 1) return hit;
    // The triangles only approximate the map, so aim off by what the first try missed.
    const [hitX, hitY] = this.project(hit.position);
    return this.nearestAt(2 * x - hitX, 2 * y - hitY) ?? hit;
  }

  /** The point of the domain that has the parameters of the nearest triangle at a pixel. */
  nearestAt(x: number, y: number): Hit | undefined {
    const { corners } = this;
    let best: { triangle: number; shares: number[]; nearness: number } | undefined;
    for (let a = 0; a < corners.length; a += 9) {
      const x1 = corners[a + 3] - corners[a];
      const y1 = corners[a + 4] - corners[a + 1];
      const x2 = corners[a + 6] - corners[a];
      const y2 = corners[a + 7] - corners[a + 1];
      const area = x1 * y2 - x2 * y1;
      const s = ((x - corners[a]) * y2 - x2 * (y - corners[a + 1])) / area;
      const t = (x1 * (y - corners[a + 1]) - (x - corners[a]) * y1) / area;
      if (!(s >= -OVERLAP && t >= -OVERLAP && s + t <= 1 + OVERLAP)) continue;
      const nearness = (1 - s - t) * corners[a + 2] + s * corners[a + 5] + t * corners[a + 8];
      if (!best || nearness > best.nearness) best = { triangle: a / 9, shares: [1 - s - t, s, t], nearness };
    }
    if (!best) return undefined;
    const { domain } = this.hull;
    const { floats } = this.triangles;
    const first = TRIANGLE_FLOATS * best.triangle;
    const parameters = range(domain.dimension).map((k) => {
      const mixed = best.shares.reduce((sum, share, i) => sum + share * floats[first + CORNER_FLOATS * i + 6 + k], 0);
      return Math.min(1, Math.max(0, mixed));
    });
    const patch = floats[first + TRIANGLE_FLOATS - 1];
    return { position: evaluatePatch(domain.patches[patch], parameters).position, patch, parameters };
  }
}
