import { PATCH_WORDS, type SplineShape } from "../../shaders/render/spline.ts";
import { CORNER_FLOATS, TRIANGLE_FLOATS } from "../../shaders/render/surface.ts";
import type { Space } from "../../src/geometry/types.ts";
import { range } from "../../src/geometry/vector.ts";
import { functionCount } from "../../src/spline/knots.ts";
import type { GpuField } from "../api.ts";
import { USAGE } from "../gpu/buffers.ts";
import type { Hull } from "./hull.ts";

/** WebGPU's flags, which Node does not define as globals. */
export const STAGE = { vertex: 1, fragment: 2, compute: 4 } as const;
export const TEXTURE = { copySource: 1, copyTarget: 2, binding: 4, storage: 8, attachment: 16 } as const;
export const VERTEX_BUFFER = 32;

export const TRIANGLE_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: 4 * TRIANGLE_FLOATS,
  stepMode: "instance",
  attributes: [
    ...range(9).map((i): GPUVertexAttribute => ({ shaderLocation: i, offset: 12 * i, format: "float32x3" })),
    { shaderLocation: 9, offset: 12 * CORNER_FLOATS, format: "float32" },
  ],
};

/** A spline space on a device, as bind group 0 of the drawing shaders. It owns all that is made through it. */
export class GpuSpline {
  readonly device: GPUDevice;
  readonly shape: SplineShape;
  readonly #layout: GPUBindGroupLayout;
  readonly #owned = new Set<GPUBuffer | GPUTexture>();
  readonly #tables: GPUBuffer[];
  readonly #source: GPUBuffer;
  readonly #numberingAt: number;

  constructor(device: GPUDevice, space: Space, hull: Hull) {
    const { degrees, rational, dofs, localSize, patches } = space;
    this.device = device;
    this.shape = { degrees, rational, glued: dofs !== localSize };
    this.#numberingAt = PATCH_WORDS * patches.length;
    const words = new Uint32Array(this.#numberingAt + (this.shape.glued ? localSize : 0));
    if (this.shape.glued) words.set(space.numbering, this.#numberingAt);
    const knots: number[] = [];
    patches.forEach(({ offset, axes }, p) => {
      words[PATCH_WORDS * p] = offset;
      axes.forEach((axis, k) => {
        const spans = functionCount(axis.knots, axis.degree) - axis.degree;
        words.set([knots.length, spans, axis.size], PATCH_WORDS * p + 1 + 3 * k);
        for (const knot of axis.knots) knots.push(knot);
      });
    });
    this.#tables = [words, Float32Array.from(knots), nodesOf(space, hull)].map((data) =>
      this.upload(data, USAGE.storage),
    );
    this.#source = this.buffer(16, USAGE.uniform | USAGE.copyTarget);
    const visibility = STAGE.vertex | STAGE.fragment | STAGE.compute;
    this.#layout = device.createBindGroupLayout({
      entries: range(5).map((binding) => ({
        binding,
        visibility,
        buffer: { type: binding < 4 ? "read-only-storage" : "uniform" },
      })),
    });
  }

  /** With the given entries as bind group 1. */
  layoutWith(entries: Omit<GPUBindGroupLayoutEntry, "binding">[]): [GPUPipelineLayout, GPUBindGroupLayout] {
    const own = this.device.createBindGroupLayout({
      entries: entries.map((entry, binding) => ({ ...entry, binding })),
    });
    return [this.device.createPipelineLayout({ bindGroupLayouts: [this.#layout, own] }), own];
  }

  group(layout: GPUBindGroupLayout, resources: GPUBindingResource[]): GPUBindGroup {
    return this.device.createBindGroup({
      layout,
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
  }

  bind({ buffer, offset, stride }: GpuField): GPUBindGroup {
    this.device.queue.writeBuffer(this.#source, 0, Uint32Array.of(offset, stride, this.#numberingAt));
    return this.group(
      this.#layout,
      [...this.#tables, buffer, this.#source].map((bound) => ({ buffer: bound })),
    );
  }

  buffer(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ label: "renderer", size: Math.max(size, 16), usage });
    this.#owned.add(buffer);
    return buffer;
  }

  upload(data: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>, usage: number): GPUBuffer {
    const buffer = this.buffer(data.byteLength, usage | USAGE.copyTarget);
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  texture(descriptor: GPUTextureDescriptor): GPUTexture {
    const texture = this.device.createTexture({ label: "renderer", ...descriptor });
    this.#owned.add(texture);
    return texture;
  }

  release(...resources: (GPUBuffer | GPUTexture | undefined)[]): void {
    for (const resource of resources) if (resource && this.#owned.delete(resource)) resource.destroy();
  }

  destroy(): void {
    this.release(...this.#owned);
  }
}

/** A box has no weights, and its triangles are exact. */
function nodesOf({ domain, points, weights }: Space, { centre, radius }: Hull): Float32Array<ArrayBuffer> {
  if (domain.box) return new Float32Array(4);
  const nodes = new Float32Array(4 * weights.length);
  weights.forEach((weight, i) => {
    for (let c = 0; c < centre.length; c++) nodes[4 * i + c] = (points[i * centre.length + c] - centre[c]) / radius;
    nodes[4 * i + 3] = weight;
  });
  return nodes;
}
