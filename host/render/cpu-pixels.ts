import { CORNER_FLOATS, TRIANGLE_FLOATS } from "../../shaders/render/surface.ts";
import type { PatchField } from "../../src/field/patch-field.ts";
import type { Space } from "../../src/geometry/types.ts";
import { dot, unit } from "../../src/picture/camera.ts";
import { CORNER, type Fragments, rasterise } from "../../src/picture/raster.ts";
import { brightnessOf } from "../../src/picture/scene.ts";
import { elementAt } from "../../src/spline/axis.ts";
import type { Viewport } from "./viewport.ts";

/** Fields are evaluated on a grid with about this many pixels to a cell, unless that takes more than `MOST_CELLS`. */
const PIXELS_PER_CELL = 2;
const MOST_CELLS = 2 ** 19;

function fragmentsOf(viewport: Viewport): Fragments {
  const { triangles, corners: projected, camera, width, height } = viewport;
  const { floats, sheets } = triangles;
  const corners = new Float64Array(3 * CORNER * sheets.length);
  for (let corner = 0; corner < 3 * sheets.length; corner++) {
    const at = TRIANGLE_FLOATS * Math.floor(corner / 3) + CORNER_FLOATS * (corner % 3);
    const normal = [floats[at + 3], floats[at + 4], floats[at + 5]];
    for (let c = 0; c < 3; c++) {
      corners[CORNER * corner + c] = projected[3 * corner + c];
      corners[CORNER * corner + 4 + c] = floats[at + 6 + c];
    }
    corners[CORNER * corner + 3] = camera.flat
      ? 1
      : brightnessOf(unit([dot(normal, camera.right), dot(normal, camera.up), dot(normal, camera.toward)]));
  }
  return rasterise({ corners, sheets }, width, height);
}

/** What shows in each pixel of a viewport. It holds no field, and serves for as long as the camera stays put. */
export class CpuPixels {
  readonly viewport: Viewport;
  readonly fragments: Fragments;
  readonly #space: Space;
  readonly #patches: number[];
  readonly #values: Float64Array;
  #meshCover?: Float32Array;

  constructor(space: Space, viewport: Viewport) {
    this.viewport = viewport;
    this.fragments = fragmentsOf(viewport);
    this.#space = space;
    this.#patches = viewport.triangles.patches;
    this.#values = new Float64Array(this.fragments.count);
  }

  /** Per fragment. The array is used again by the next call. */
  valuesOf(fields: PatchField[]): Float64Array {
    const { count, sheets, parameters } = this.fragments;
    const [values, patches] = [this.#values, this.#patches];
    const cells = this.#cellsAcross();
    if (!cells) {
      for (let i = 0; i < count; i++) values[i] = fields[patches[sheets[i]]].at(parameters, 3 * i);
      return values;
    }
    const line = Float64Array.from({ length: cells + 1 }, (_, i) => i / cells);
    const grids = fields.map((field) => field.onGrid(field.axes.map(() => line)));
    const row = this.#space.domain.dimension === 2 ? cells + 1 : 0;
    for (let i = 0; i < count; i++) {
      const grid = grids[patches[sheets[i]]];
      const s = parameters[3 * i] * cells;
      const t = parameters[3 * i + 1] * cells;
      const column = Math.min(s | 0, cells - 1);
      const layer = Math.min(t | 0, cells - 1);
      const at = column + row * layer;
      const low = grid[at] + (s - column) * (grid[at + 1] - grid[at]);
      const high = grid[at + row] + (s - column) * (grid[at + row + 1] - grid[at + row]);
      values[i] = low + (t - layer) * (high - low);
    }
    return values;
  }

  /** Of the grid from which a field may be interpolated with no visible error, or 0 if it must be evaluated. */
  #cellsAcross(): number {
    const { domain, patches } = this.#space;
    if (domain.dimension === 3) return 0;
    const narrowest = patches
      .flatMap(({ axes }) => axes)
      .reduce(
        (least, { breaks }) => breaks.reduce((a, end, i) => (i ? Math.min(a, end - breaks[i - 1]) : a), least),
        1,
      );
    const { scale, hull } = this.viewport;
    const pixels = (scale / hull.radius) * (domain.measure / patches.length) ** (1 / domain.dimension);
    const cells = Math.ceil(Math.max(4 / narrowest, pixels / PIXELS_PER_CELL)) * (domain.dimension === 1 ? 8 : 1);
    return patches.length * cells ** domain.dimension <= MOST_CELLS ? cells : 0;
  }

  /** Per fragment: how much of it the elements' edges cover. Slopes come from the neighbouring pixels. */
  get meshCover(): Float32Array {
    if (this.#meshCover) return this.#meshCover;
    const { count, pixels, sheets, shares, parameters } = this.fragments;
    const { width, height, hairline } = this.viewport;
    const whole = new Int32Array(width * height).fill(-1);
    for (let i = 0; i < count; i++) if (shares[i] === 1) whole[pixels[i]] = i;
    // The lesser of the two sides, so that a seam or a silhouette is not taken for a slope.
    const slope = (i: number, k: number, step: number): number => {
      let least = Infinity;
      for (const other of [whole[pixels[i] - step], whole[pixels[i] + step]]) {
        if (other >= 0 && sheets[other] === sheets[i]) {
          least = Math.min(least, Math.abs(parameters[3 * other + k] - parameters[3 * i + k]));
        }
      }
      return least;
    };
    const cover = new Float32Array(count);
    for (let i = 0; i < count; i++) {
      this.#space.patches[this.#patches[sheets[i]]].axes.forEach((axis, k) => {
        const perPixel = Math.hypot(slope(i, k, 1), slope(i, k, width));
        if (!(perPixel > 2e-7 && perPixel < Infinity)) return;
        const at = parameters[3 * i + k];
        const element = elementAt(axis, at);
        const [from, to] = [axis.breaks[element], axis.breaks[element + 1]];
        const line = saturate(0.5 * hairline + 0.5 - Math.min(at - from, to - at) / perPixel);
        cover[i] = Math.max(cover[i], line * saturate((to - from) / (perPixel * hairline) / 4 - 0.4));
      });
    }
    return (this.#meshCover = cover);
  }
}

export function saturate(value: number): number {
  return value > 0 ? (value < 1 ? value : 1) : 0;
}
