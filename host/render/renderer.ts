import { InputError, MorphigaError } from "../../src/errors.ts";
import { checkPictureSize, type Colour, type Picture, WHITE } from "../../src/picture/canvas.ts";
import { colourTable } from "../../src/picture/colours.ts";
import { checkRange } from "../../src/picture/layout.ts";
import type { Simulation } from "../api.ts";
import type { Bounds, DrawOptions, Hit, Renderer, RendererView } from "./api.ts";
import { CpuPainter } from "./cpu-painter.ts";
import { GpuPainter } from "./gpu-painter.ts";
import { Hull } from "./hull.ts";
import type { AnyCanvas, Frame, Painter } from "./painter.ts";
import { controlNetStrokes, velocityStrokes } from "./strokes.ts";
import { Viewport } from "./viewport.ts";

/** Single precision shows beyond the greater of these. */
const ZOOMS = [0.25, 400];
/** For a drag across the canvas's shorter side. */
const DEGREES_PER_DRAG = 200;
const DEGREES = 180 / Math.PI;

/**
 * On the `gpu` backend it draws from the solver's own buffer, through the canvas's "webgpu" context. On the `cpu`
 * backend it needs no WebGPU, and uses the "2d" context.
 */
export function createRenderer(
  simulation: Simulation,
  canvas: HTMLCanvasElement | OffscreenCanvas,
  options: DrawOptions = {},
): Renderer {
  const renderer = new CanvasRenderer(simulation, canvas);
  renderer.configure(options);
  return renderer;
}

function checkView({ azimuth = 0, elevation = 0, zoom = 1, pan = [0, 0] }: RendererView): void {
  if ([azimuth, elevation, zoom, pan[0], pan[1]].every(Number.isFinite) && zoom > 0) return;
  throw new InputError("a view's azimuth, elevation and pan must be finite numbers, and its zoom positive");
}

class CanvasRenderer implements Renderer {
  options: DrawOptions = {};
  readonly #simulation: Simulation;
  readonly #canvas: AnyCanvas;
  readonly #hull: Hull;
  readonly #painter: Painter;
  #latest?: { key: string; viewport: Viewport };
  #queue: Promise<unknown> = Promise.resolve();
  #destroyed = false;

  constructor(simulation: Simulation, canvas: AnyCanvas) {
    this.#simulation = simulation;
    this.#canvas = canvas;
    this.#hull = new Hull(simulation.space.domain);
    this.#painter =
      simulation.backend === "gpu"
        ? new GpuPainter(simulation, canvas, this.#hull)
        : new CpuPainter(simulation, canvas);
  }

  get bounds(): Bounds {
    return structuredClone(this.#hull.bounds);
  }

  get flat(): boolean {
    return this.#viewport().camera.flat;
  }

  configure(options: DrawOptions): void {
    const { species, colourMap, range, view } = options;
    const known = this.#simulation.species;
    if (species !== undefined && !known.includes(species)) {
      throw new InputError(`there is no species "${species}"; the problem has ${known.join(", ")}`);
    }
    if (colourMap !== undefined) colourTable(colourMap);
    if (range) checkRange(range);
    if (view) checkView(view);
    const next = { ...this.options, ...structuredClone(options) };
    // This refuses a cut that leaves nothing.
    if (view?.cut) void new Viewport(this.#hull, { view }, 16, 16).triangles;
    this.options = next;
  }

  #viewport(width = this.#canvas.width, height = this.#canvas.height): Viewport {
    const key = JSON.stringify([this.options.view, this.options.controlNet, width, height]);
    if (this.#latest?.key !== key)
      this.#latest = { key, viewport: new Viewport(this.#hull, this.options, width, height) };
    return this.#latest.viewport;
  }

  async #frame(viewport: Viewport): Promise<Frame> {
    const simulation = this.#simulation;
    const { species = simulation.species[0], colourMap = "viridis", range, mesh = false, ...overlays } = this.options;
    const arrows = overlays.velocity && simulation.model.velocity;
    const strokes = [
      ...(arrows ? velocityStrokes(viewport, await simulation.snapshot()) : []),
      ...(overlays.controlNet ? controlNetStrokes(viewport) : []),
    ];
    return { viewport, species, colourMap, range, mesh, strokes };
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => {
      if (this.#destroyed) throw new MorphigaError("the renderer has been destroyed");
      return work();
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  draw(): Promise<[number, number]> {
    return this.#inTurn(async () => {
      const { width, height } = this.#canvas;
      if (width * height === 0) throw new InputError("the canvas has no pixels; set its width and height");
      return this.#painter.draw(await this.#frame(this.#viewport()));
    });
  }

  picture(width: number, height: number, background: Colour = WHITE): Promise<Picture> {
    return this.#inTurn(async () => {
      checkPictureSize(width, height);
      return this.#painter.picture(await this.#frame(this.#viewport(width, height)), background);
    });
  }

  pick(x: number, y: number): Hit | undefined {
    return this.#viewport().pick(x, y);
  }

  project(position: readonly number[]): [number, number] {
    return this.#viewport().project(position);
  }

  #move(change: RendererView): void {
    this.configure({ view: { ...this.options.view, ...change } });
  }

  orbit(dx: number, dy: number): void {
    const { camera, width, height } = this.#viewport();
    if (camera.flat) return this.pan(dx, dy);
    const rate = DEGREES_PER_DRAG / Math.min(width, height);
    this.#move({
      azimuth: DEGREES * Math.atan2(camera.right[1], camera.right[0]) - rate * dx,
      elevation: Math.min(90, Math.max(-90, DEGREES * Math.asin(camera.toward[2]) + rate * dy)),
    });
  }

  pan(dx: number, dy: number): void {
    const { scale } = this.#viewport();
    const [x, y] = this.options.view?.pan ?? [0, 0];
    this.#move({ pan: [x + dx / scale, y - dy / scale] });
  }

  zoom(factor: number, x = this.#canvas.width / 2, y = this.#canvas.height / 2): void {
    const { zoom: before, middle } = this.#viewport();
    const zoom = Math.min(ZOOMS[1], Math.max(ZOOMS[0], before * factor));
    this.#move({ zoom });
    const moved = this.#viewport().middle;
    const [dx, dy] = [x, y].map((at, c) => at + ((middle[c] - at) * zoom) / before - moved[c]);
    this.pan(dx, dy);
  }

  destroy(): void {
    this.#destroyed = true;
    this.#painter.destroy();
  }
}
