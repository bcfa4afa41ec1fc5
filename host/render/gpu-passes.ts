import { EXTREMES_WORKGROUP, extremesKernel } from "../../shaders/render/extremes.ts";
import { STROKE_FLOATS, STROKE_SHADER } from "../../shaders/render/strokes.ts";
import { surfaceShader } from "../../shaders/render/surface.ts";
import type { Space } from "../../src/geometry/types.ts";
import { product } from "../../src/geometry/vector.ts";
import { type ColourMapName, colourTable } from "../../src/picture/colours.ts";
import type { GpuField } from "../api.ts";
import { USAGE } from "../gpu/buffers.ts";
import { clipRows, FRAME_BYTES, packFrame, piecesPerEdge, type Tile } from "./frame-uniform.ts";
import { GpuSpline, STAGE, TEXTURE, TRIANGLE_LAYOUT, VERTEX_BUFFER } from "./gpu-spline.ts";
import type { Hull, Triangles } from "./hull.ts";
import type { Frame } from "./painter.ts";

/** Every canvas takes this format. */
export const FORMAT = "rgba8unorm";
const DEPTH = "depth24plus";
const SAMPLES = 4;
const OVER: GPUBlendComponent = { srcFactor: "one", dstFactor: "one-minus-src-alpha" };
/** About this many points are searched for the ends of the colour map, unless the mesh has more. */
const EXTREMES_POINTS = 30_000;

interface Pipelines {
  extremes: GPUComputePipeline;
  surface: GPURenderPipeline;
  strokes: GPURenderPipeline;
}

/** What draws one spline space on one device: a search for the field's extremes, the surface, and the strokes. */
export class GpuPasses {
  readonly spline: GpuSpline;
  readonly extremes: GPUBuffer;
  readonly compiled: Promise<Pipelines>;
  readonly #frame: GPUBuffer;
  readonly #colours: GPUTexture;
  readonly #groups: { extremes: GPUBindGroup; surface: GPUBindGroup };
  readonly #workgroups: [number, number];
  #colourMap?: ColourMapName;
  #triangles?: { of: Triangles; buffer: GPUBuffer };
  #strokes?: GPUBuffer;
  #targets: GPUTexture[] = [];

  constructor(device: GPUDevice, space: Space, hull: Hull) {
    const spline = (this.spline = new GpuSpline(device, space, hull));
    this.extremes = spline.buffer(8, USAGE.storage | USAGE.copySource | USAGE.copyTarget);
    this.#frame = spline.buffer(FRAME_BYTES, USAGE.uniform | USAGE.copyTarget);
    this.#colours = spline.texture({ size: [256, 1], format: FORMAT, usage: TEXTURE.binding | TEXTURE.copyTarget });

    const { dimension } = space.domain;
    const density = Math.min(8, Math.ceil((EXTREMES_POINTS / space.localSize) ** (1 / dimension)));
    const most = Math.max(...space.patches.map(({ axes }) => product(axes.map(({ size }) => density * size))));
    this.#workgroups = [Math.min(4096, Math.ceil(most / EXTREMES_WORKGROUP)), space.patches.length];

    const [extremesLayout, extremesGroup] = spline.layoutWith([
      { visibility: STAGE.compute, buffer: { type: "storage" } },
    ]);
    const [surfaceLayout, surfaceGroup] = spline.layoutWith([
      { visibility: STAGE.vertex | STAGE.fragment, buffer: {} },
      { visibility: STAGE.fragment, buffer: { type: "read-only-storage" } },
      { visibility: STAGE.fragment, texture: {} },
    ]);
    this.#groups = {
      extremes: spline.group(extremesGroup, [{ buffer: this.extremes }]),
      surface: spline.group(surfaceGroup, [
        { buffer: this.#frame },
        { buffer: this.extremes },
        this.#colours.createView(),
      ]),
    };

    const [search, surface, strokes] = [
      extremesKernel(spline.shape, density),
      surfaceShader(spline.shape, hull.isGraph),
      STROKE_SHADER,
    ].map((code) => device.createShaderModule({ code }));
    const targets: GPUColorTargetState[] = [{ format: FORMAT, blend: { color: OVER, alpha: OVER } }];
    const attributes: GPUVertexAttribute[] = [
      { shaderLocation: 0, offset: 0, format: "float32x4" },
      { shaderLocation: 1, offset: 16, format: "float32x4" },
      { shaderLocation: 2, offset: 32, format: "float32x3" },
    ];
    this.compiled = Promise.all([
      device.createComputePipelineAsync({ layout: extremesLayout, compute: { module: search } }),
      device.createRenderPipelineAsync({
        layout: surfaceLayout,
        vertex: { module: surface, buffers: [TRIANGLE_LAYOUT] },
        fragment: { module: surface, targets },
        depthStencil: { format: DEPTH, depthWriteEnabled: true, depthCompare: "less" },
        multisample: { count: SAMPLES },
      }),
      device.createRenderPipelineAsync({
        layout: "auto",
        vertex: { module: strokes, buffers: [{ arrayStride: 4 * STROKE_FLOATS, stepMode: "instance", attributes }] },
        fragment: { module: strokes, targets },
        primitive: { topology: "triangle-strip" },
        depthStencil: { format: DEPTH, depthWriteEnabled: false, depthCompare: "always" },
        multisample: { count: SAMPLES },
      }),
    ]).then(([extremes, surface, strokes]) => ({ extremes, surface, strokes }));
  }

  /** Draws a tile of the frame into `target`, which has the tile's size. Submit it before encoding another. */
  encode(
    pipelines: Pipelines,
    field: GpuField,
    frame: Frame,
    tile: Tile,
    target: GPUTexture,
    clearValue: number[],
  ): GPUCommandEncoder {
    const { device } = this.spline;
    const { hull, scale, triangles } = frame.viewport;
    const pieces = piecesPerEdge(hull.domain, scale);
    device.queue.writeBuffer(this.#frame, 0, packFrame(clipRows(frame, tile), pieces, frame));
    if (this.#colourMap !== frame.colourMap) {
      device.queue.writeTexture({ texture: this.#colours }, colourTable(frame.colourMap), {}, [256, 1]);
      this.#colourMap = frame.colourMap;
    }
    const fieldGroup = this.spline.bind(field);
    const encoder = device.createCommandEncoder();
    if (!frame.range) {
      encoder.clearBuffer(this.extremes);
      const search = encoder.beginComputePass();
      search.setPipeline(pipelines.extremes);
      [fieldGroup, this.#groups.extremes].forEach((group, i) => search.setBindGroup(i, group));
      search.dispatchWorkgroups(...this.#workgroups);
      search.end();
    }

    const [colour, depth] = this.#targetsFor(tile).map((texture) => texture.createView());
    const pass = encoder.beginRenderPass({
      colorAttachments: [
        { view: colour, resolveTarget: target.createView(), clearValue, loadOp: "clear", storeOp: "discard" },
      ],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: "clear", depthStoreOp: "discard" },
    });
    pass.setPipeline(pipelines.surface);
    [fieldGroup, this.#groups.surface].forEach((group, i) => pass.setBindGroup(i, group));
    pass.setVertexBuffer(0, this.#bufferOf(triangles));
    pass.draw(3 * pieces ** 2, triangles.sheets.length);
    const strokes = this.#uploadStrokes(frame, tile);
    if (strokes > 0) {
      pass.setPipeline(pipelines.strokes);
      pass.setVertexBuffer(0, this.#strokes!);
      pass.draw(4, strokes);
    }
    pass.end();
    return encoder;
  }

  #targetsFor({ width, height }: Tile): GPUTexture[] {
    if (this.#targets[0]?.width !== width || this.#targets[0].height !== height) {
      this.spline.release(...this.#targets);
      this.#targets = ([FORMAT, DEPTH] as const).map((format) =>
        this.spline.texture({ size: [width, height], format, sampleCount: SAMPLES, usage: TEXTURE.attachment }),
      );
    }
    return this.#targets;
  }

  #bufferOf(triangles: Triangles): GPUBuffer {
    if (this.#triangles?.of !== triangles) {
      this.spline.release(this.#triangles?.buffer);
      this.#triangles = { of: triangles, buffer: this.spline.upload(triangles.floats, VERTEX_BUFFER) };
    }
    return this.#triangles.buffer;
  }

  #uploadStrokes({ strokes }: Frame, { left, top, width, height }: Tile): number {
    const floats = Float32Array.from(
      strokes.flatMap(({ segments, colour, opacity, width: thickness }) => {
        const look = [...colour.map((channel) => (opacity * channel) / 255), opacity, thickness, width, height];
        return segments.flatMap(([from, to]) => [from[0] - left, from[1] - top, to[0] - left, to[1] - top, ...look]);
      }),
    );
    if (floats.length === 0) return 0;
    if (floats.byteLength > (this.#strokes?.size ?? 0)) {
      this.spline.release(this.#strokes);
      this.#strokes = this.spline.buffer(2 * floats.byteLength, VERTEX_BUFFER | USAGE.copyTarget);
    }
    this.spline.device.queue.writeBuffer(this.#strokes!, 0, floats);
    return floats.length / STROKE_FLOATS;
  }
}
