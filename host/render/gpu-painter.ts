import { fromOrdered } from "../../shaders/render/extremes.ts";
import { DeviceError, InputError, MorphigaError } from "../../src/errors.ts";
import type { Colour, Picture } from "../../src/picture/canvas.ts";
import type { Simulation } from "../api.ts";
import { USAGE } from "../gpu/buffers.ts";
import { explainFailure, scoped, throwIfLost } from "../gpu/device.ts";
import type { Tile } from "./frame-uniform.ts";
import { FORMAT, GpuPasses } from "./gpu-passes.ts";
import { TEXTURE } from "./gpu-spline.ts";
import type { Hull } from "./hull.ts";
import { type AnyCanvas, colourRange, type Frame, type Painter } from "./painter.ts";

/** A picture is drawn in squares of this side, which keeps each submission short and small. */
const TILE = 1024;
const MAP_READ = 1;

/** Records a tile's drawing, and a copy of what is wanted of it into the buffer. */
type Job = (
  draw: (target: GPUTexture) => GPUCommandEncoder,
  passes: GpuPasses,
  staging: GPUBuffer,
) => GPUCommandEncoder;

export class GpuPainter implements Painter {
  readonly #simulation: Simulation;
  readonly #canvas: AnyCanvas;
  readonly #hull: Hull;
  #passes?: GpuPasses;
  #configuredFor?: GPUDevice;
  #destroyed = false;

  constructor(simulation: Simulation, canvas: AnyCanvas, hull: Hull) {
    this.#simulation = simulation;
    this.#canvas = canvas;
    this.#hull = hull;
  }

  /** Only the two ends of the colour map come back. Waiting for them also keeps frames from piling up. */
  async draw(frame: Frame): Promise<[number, number]> {
    const { width, height } = frame.viewport;
    const tile = { left: 0, top: 0, width, height };
    const bytes = await this.#run(frame, tile, [0, 0, 0, 0], 8, (draw, { spline, extremes }, staging) => {
      const encoder = draw(this.#canvasTexture(spline.device));
      encoder.copyBufferToBuffer(extremes, 0, staging, 0, 8);
      return encoder;
    });
    const [negated, most] = Array.from(new Uint32Array(bytes, 0, 2), fromOrdered);
    return colourRange(frame, -negated, most);
  }

  async picture(frame: Frame, background: Colour): Promise<Picture> {
    const { width, height } = frame.viewport;
    const data = new Uint8ClampedArray(4 * width * height);
    const clear = [...background.map((channel) => channel / 255), 1];
    const size = [Math.min(TILE, 64 * Math.ceil(width / 64)), Math.min(TILE, height)];
    for (let top = 0; top < height; top += TILE) {
      for (let left = 0; left < width; left += TILE) {
        const tile = { left, top, width: size[0], height: size[1] };
        let texture: GPUTexture | undefined;
        const bytes = await this.#run(frame, tile, clear, 4 * size[0] * size[1], (draw, { spline }, buffer) => {
          texture = spline.texture({ size, format: FORMAT, usage: TEXTURE.attachment | TEXTURE.copySource });
          const encoder = draw(texture);
          encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * size[0] }, size);
          return encoder;
        }).finally(() => this.#passes?.spline.release(texture));
        for (let row = 0; row < Math.min(TILE, height - top); row++) {
          const line = new Uint8Array(bytes, 4 * size[0] * row, 4 * Math.min(TILE, width - left));
          data.set(line, 4 * ((top + row) * width + left));
        }
      }
    }
    return { width, height, data };
  }

  #canvasTexture(device: GPUDevice): GPUTexture {
    const context = this.#canvas.getContext("webgpu") as GPUCanvasContext | null;
    if (!context) throw new InputError('the canvas has another context already, and the "gpu" backend needs "webgpu"');
    if (this.#configuredFor !== device) context.configure({ device, format: FORMAT, alphaMode: "premultiplied" });
    this.#configuredFor = device;
    return context.getCurrentTexture();
  }

  /** If the device is lost, asking the simulation for its state makes it find a new one where it can. */
  async #run(frame: Frame, tile: Tile, clear: number[], bytes: number, job: Job): Promise<ArrayBuffer> {
    try {
      return await this.#submit(frame, tile, clear, bytes, job);
    } catch (error) {
      if (!(error instanceof DeviceError && error.kind === "lost")) throw error;
      await this.#simulation.snapshot();
      return this.#submit(frame, tile, clear, bytes, job);
    }
  }

  async #submit(frame: Frame, tile: Tile, clear: number[], bytes: number, job: Job): Promise<ArrayBuffer> {
    const { device } = this.#simulation.gpuField(frame.species);
    this.#checkAlive();
    throwIfLost(device);
    if (this.#passes?.spline.device !== device) {
      this.#passes?.spline.destroy();
      this.#passes = new GpuPasses(device, this.#simulation.space, this.#hull);
    }
    const passes = this.#passes;
    const pipelines = await passes.compiled.catch((error) => explainFailure(device, error));
    this.#checkAlive();
    // Asked for again, since the solver may have made new buffers meanwhile.
    const field = this.#simulation.gpuField(frame.species);
    if (field.device !== device) return this.#submit(frame, tile, clear, bytes, job);
    const staging = passes.spline.buffer(bytes, USAGE.mapRead | USAGE.copyTarget);
    try {
      const draw = (target: GPUTexture): GPUCommandEncoder =>
        passes.encode(pipelines, field, frame, tile, target, clear);
      const checked = scoped(device, () => device.queue.submit([job(draw, passes, staging).finish()]));
      const [failure, unread] = await Promise.all([checked, staging.mapAsync(MAP_READ).catch((error: Error) => error)]);
      this.#checkAlive();
      if (failure || unread) await explainFailure(device, failure ?? unread);
      return staging.getMappedRange().slice(0);
    } finally {
      passes.spline.release(staging);
    }
  }

  #checkAlive(): void {
    if (this.#destroyed) throw new MorphigaError("the renderer has been destroyed");
  }

  destroy(): void {
    this.#destroyed = true;
    this.#passes?.spline.destroy();
  }
}
