import { InputError } from "../../src/errors.ts";
import type { SimulationOptions, VelocityGrid } from "../api.ts";
import { HISTORY, SCRATCH } from "../backend.ts";
import { isSoftwareAdapter, requestAdapter } from "../gpu/adapter.ts";
import { checkBinding } from "../gpu/buffers.ts";
import { hostGpu, requestGpu, requireGpu, type Gpu } from "../gpu/device.ts";
import type { Prepared } from "./prepare.ts";

/** The device to solve on, or none for the CPU backend, which is faster than any software adapter. */
export async function chooseGpu({ backend = "auto", device }: SimulationOptions): Promise<Gpu | undefined> {
  if (!["auto", "gpu", "cpu"].includes(backend))
    throw new InputError(`the backend must be "auto", "gpu" or "cpu", not "${backend}"`);
  if (device && backend === "cpu") throw new InputError('a device was given, but the backend is "cpu"');
  if (device) return hostGpu(device);
  if (backend !== "auto") return backend === "gpu" ? requireGpu() : undefined;
  const adapter = await requestAdapter().catch(() => undefined);
  return adapter && !isSoftwareAdapter(adapter.info) ? requestGpu(adapter).catch(() => undefined) : undefined;
}

/** Refuses a mesh whose largest buffers will not fit, before any time is spent on it. */
export function checkFit({ device }: Gpu, { size, model }: Prepared, members: number): void {
  const species = model.species.length;
  const floats = species <= 2 ? species : 4 * Math.ceil(species / 4);
  checkBinding(
    device,
    4 * Math.max(size.stencil, (HISTORY.length + SCRATCH.length) * members * floats * size.functions),
  );
}

export function checkVelocityGrid(
  { source, size, min, max }: VelocityGrid,
  dimension: number,
  ownDevice: boolean,
): void {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { path: ["options", "velocity"] });
  };
  if ([size, min, max].some((list) => list?.length !== dimension))
    refuse(`size, min and max must each have ${dimension} entries`);
  if (!size.every((count) => Number.isInteger(count) && count >= 2))
    refuse("size must be at least 2 nodes in each direction");
  if (!min.every((low, c) => low < max[c] && Number.isFinite(max[c] - low))) refuse("min must be below max");
  if (!(source instanceof Float32Array) && !ownDevice)
    refuse("a buffer or texture needs its device, as options.device");
  const floats = size.reduce((count, nodes) => count * nodes, dimension);
  if ("createView" in source) {
    const extent = [source.width, source.height, source.depthOrArrayLayers];
    if (size.some((nodes, c) => nodes !== extent[c]))
      refuse(`the texture is ${extent.slice(0, dimension).join(" x ")}, not ${size.join(" x ")}`);
  } else if ((source instanceof Float32Array ? source.length : source.size / 4) < floats) {
    refuse(`the source must hold ${floats} floats`);
  }
}
