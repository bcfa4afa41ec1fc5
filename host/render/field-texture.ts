import { SAMPLE_WORKGROUP, samplePatchKernel } from "../../shaders/render/sample-patch.ts";
import { valueShader } from "../../shaders/render/surface.ts";
import { InputError, MorphigaError } from "../../src/errors.ts";
import { makeCamera } from "../../src/picture/camera.ts";
import type { Simulation } from "../api.ts";
import { USAGE } from "../gpu/buffers.ts";
import { explainFailure, scoped, throwIfLost } from "../gpu/device.ts";
import type { Bounds } from "./api.ts";
import { packFrame, piecesPerEdge } from "./frame-uniform.ts";
import { GpuSpline, STAGE, TEXTURE, TRIANGLE_LAYOUT, VERTEX_BUFFER } from "./gpu-spline.ts";
import { Hull } from "./hull.ts";

export interface FieldTextureOptions {
  /** Texels per direction of the domain. */
  size: number[];
  /**
   * Lays the texture over this patch's parameters, as texture coordinates for the host's own mesh. Without it the
   * texture spans `bounds`, with x along its rows and y growing with the row. That needs a planar domain or a box.
   */
  patch?: number;
  /** `rgba32float` by default. Only `rgba16float` can be filtered on every device. */
  format?: "rgba32float" | "rgba16float";
}

/** A species' values at the centres of the texels: (u, 0, 0, 1) within the domain, and zeros outside. */
export interface FieldTexture {
  /** On the simulation's device. It is 3D for a volume, and otherwise 2D. */
  readonly texture: GPUTexture;
  readonly bounds: Bounds;
  /** Queues the writing of the present state. Nothing passes through the CPU. */
  update(): void;
  destroy(): void;
}

type Writer = (encoder: GPUCommandEncoder, field: GPUBindGroup) => void;

async function overParameters(spline: GpuSpline, texture: GPUTexture, patch: number): Promise<Writer> {
  const { format, dimension: viewDimension, width, height, depthOrArrayLayers } = texture;
  const [layout, own] = spline.layoutWith([{ visibility: STAGE.compute, storageTexture: { format, viewDimension } }]);
  const module = spline.device.createShaderModule({ code: samplePatchKernel(spline.shape, patch, format) });
  const group = spline.group(own, [texture.createView()]);
  const pipeline = await spline.device.createComputePipelineAsync({ layout, compute: { module } });
  return (encoder, field) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    [field, group].forEach((bound, i) => pass.setBindGroup(i, bound));
    pass.dispatchWorkgroups(
      Math.ceil(width / SAMPLE_WORKGROUP),
      Math.ceil(height / SAMPLE_WORKGROUP),
      depthOrArrayLayers,
    );
    pass.end();
  };
}

async function overPlane(spline: GpuSpline, texture: GPUTexture, hull: Hull): Promise<Writer> {
  const triangles = hull.triangles(makeCamera(hull.bounds, {}), undefined, true);
  const vertices = spline.upload(triangles.floats, VERTEX_BUFFER);
  const pieces = piecesPerEdge(hull.domain, Math.max(texture.width, texture.height));
  const rows = [
    [1 / hull.reach[0], 0, 0, 0],
    [0, -1 / hull.reach[1], 0, 0],
    [0, 0, 0, 0.5],
  ];
  const [layout, own] = spline.layoutWith([{ visibility: STAGE.vertex | STAGE.fragment, buffer: {} }]);
  const group = spline.group(own, [{ buffer: spline.upload(new Uint32Array(packFrame(rows, pieces)), USAGE.uniform) }]);
  const module = spline.device.createShaderModule({ code: valueShader(spline.shape, texture.width, texture.height) });
  const pipeline = await spline.device.createRenderPipelineAsync({
    layout,
    vertex: { module, buffers: [TRIANGLE_LAYOUT] },
    fragment: { module, targets: [{ format: texture.format }] },
  });
  return (encoder, field) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
    });
    pass.setPipeline(pipeline);
    [field, group].forEach((bound, i) => pass.setBindGroup(i, bound));
    pass.setVertexBuffer(0, vertices);
    pass.draw(3 * pieces ** 2, triangles.sheets.length);
    pass.end();
  };
}

function checkOptions(
  { space: { domain } }: Simulation,
  { limits }: GPUDevice,
  { size, patch, format }: FieldTextureOptions,
): void {
  const { dimension, physicalDimension, patches, box } = domain;
  const most = dimension === 3 ? limits.maxTextureDimension3D : limits.maxTextureDimension2D;
  if (size?.length !== dimension || !size.every((count) => Number.isInteger(count) && count >= 1 && count <= most)) {
    throw new InputError(`the texture's size must be ${dimension} whole numbers from 1 to ${most}`);
  }
  if (format !== undefined && format !== "rgba32float" && format !== "rgba16float") {
    throw new InputError(`the texture's format must be "rgba32float" or "rgba16float", not "${format}"`);
  }
  if (patch === undefined && !box && !(dimension === 2 && physicalDimension === 2)) {
    throw new InputError("this domain is neither planar nor a box, so say which `patch` the texture is to cover");
  }
  if (patch !== undefined && !(Number.isInteger(patch) && patch >= 0 && patch < patches.length)) {
    throw new InputError(`there is no patch ${patch}; they count from 0 to ${patches.length - 1}`);
  }
}

/** For a simulation on the `gpu` backend. The texture holds the present state at once. */
export async function createFieldTexture(
  simulation: Simulation,
  species: string,
  options: FieldTextureOptions,
): Promise<FieldTexture> {
  const { device } = simulation.gpuField(species);
  checkOptions(simulation, device, options);
  const { domain } = simulation.space;
  const { size, format = "rgba32float", patch = domain.box && 0 } = options;
  const hull = new Hull(domain);
  let spline!: GpuSpline;
  let texture!: GPUTexture;
  const failure = await scoped(device, () => {
    spline = new GpuSpline(device, simulation.space, hull);
    const usage = TEXTURE.binding | TEXTURE.copySource | (patch === undefined ? TEXTURE.attachment : TEXTURE.storage);
    texture = spline.texture({ size, format, usage, dimension: domain.dimension === 3 ? "3d" : "2d" });
  });
  let write: Writer | undefined;
  const destroy = (): void => {
    write = undefined;
    spline.destroy();
  };
  const update = (): void => {
    if (!write) throw new MorphigaError("the texture has been destroyed");
    throwIfLost(device);
    const encoder = device.createCommandEncoder();
    write(encoder, spline.bind(simulation.gpuField(species)));
    device.queue.submit([encoder.finish()]);
  };
  try {
    if (failure) throw failure;
    const compiled = patch === undefined ? overPlane(spline, texture, hull) : overParameters(spline, texture, patch);
    write = await compiled.catch((error) => explainFailure(device, error));
    update();
  } catch (error) {
    destroy();
    throw error;
  }
  return { texture, bounds: hull.bounds, update, destroy };
}
