import type { Kernel } from "../../shaders/kernel.ts";
import { DeviceError } from "../../src/errors.ts";
import { RecentValues } from "../recent-values.ts";
import { scoped } from "./device.ts";

export interface Pipeline extends Kernel {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

const COMPUTE_STAGE = 4;
const caches = new WeakMap<GPUDevice, RecentValues<Promise<Pipeline>>>();

/** Cached by source for each device. */
export function compileKernel(device: GPUDevice, kernel: Kernel): Promise<Pipeline> {
  if (!caches.has(device)) caches.set(device, new RecentValues(96));
  return caches.get(device)!.get(kernel.code, () => compile(device, kernel));
}

async function compile(device: GPUDevice, kernel: Kernel): Promise<Pipeline> {
  const { name: label, code, bindings } = kernel;
  const resources: Partial<GPUBindGroupLayoutEntry>[] = [
    { buffer: { type: "uniform", hasDynamicOffset: true } },
    { buffer: { type: "uniform" } },
    ...Object.values(bindings).map((access): Partial<GPUBindGroupLayoutEntry> => {
      if (access === "read" || access === "write")
        return { buffer: { type: access === "read" ? "read-only-storage" : "storage" } };
      return { texture: { sampleType: "unfilterable-float", viewDimension: access } };
    }),
  ];
  let layout!: GPUBindGroupLayout;
  let pending!: Promise<GPUComputePipeline | Error>;
  const failure = await scoped(device, () => {
    const module = device.createShaderModule({ label, code });
    const entries = resources.map((resource, binding) => ({ binding, visibility: COMPUTE_STAGE, ...resource }));
    layout = device.createBindGroupLayout({ label, entries });
    const descriptor = {
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module },
    };
    pending = device.createComputePipelineAsync(descriptor).catch((error: Error) => error);
  });
  const pipeline = await pending;
  if (failure) throw failure;
  if ("message" in pipeline)
    throw new DeviceError("validation", `the kernel "${label}" did not compile: ${pipeline.message}`);
  return { ...kernel, pipeline, layout };
}
