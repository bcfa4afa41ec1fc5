import { DeviceError } from "../../src/errors.ts";
import { describeAdapter, isSoftwareAdapter, requestAdapter } from "./adapter.ts";

/** A device, and what is known of its adapter. */
export interface Gpu {
  device: GPUDevice;
  name: string;
  software: boolean;
  /** Whether we asked for it, and so may destroy or replace it. */
  owned: boolean;
}

const losses = new WeakMap<GPUDevice, { reason?: string }>();

/** One listener per device, however many simulations use it, so that none is kept alive by it. */
function watch(device: GPUDevice): { reason?: string } {
  let loss = losses.get(device);
  if (!loss) {
    const record: { reason?: string } = (loss = {});
    losses.set(device, record);
    void device.lost.then(({ message, reason }) => (record.reason = message || reason));
  }
  return loss;
}

export function hostGpu(device: GPUDevice): Gpu {
  const info = device.adapterInfo as GPUAdapterInfo | undefined;
  watch(device);
  return {
    device,
    name: info ? describeAdapter(info) : "the host's device",
    software: !!info && isSoftwareAdapter(info),
    owned: false,
  };
}

export async function requestGpu(adapter: GPUAdapter): Promise<Gpu> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const requiredFeatures: GPUFeatureName[] = adapter.features.has("timestamp-query") ? ["timestamp-query"] : [];
  const device = await adapter
    .requestDevice({ requiredFeatures, requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } })
    .catch((error: Error) => {
      throw new DeviceError("unavailable", `the WebGPU adapter gave no device: ${error.message}`);
    });
  watch(device);
  // Deno caches this, and panics if the first read comes after the adapter has been collected.
  const info = (device.adapterInfo as GPUAdapterInfo | undefined) ?? adapter.info;
  return { device, name: describeAdapter(info), software: isSoftwareAdapter(info), owned: true };
}

export async function requireGpu(): Promise<Gpu> {
  const adapter = await requestAdapter();
  if (adapter) return requestGpu(adapter);
  throw new DeviceError(
    "unavailable",
    'no WebGPU adapter was found. Use Deno or a browser with WebGPU, or under Node install the "webgpu" package; the "cpu" backend needs neither',
  );
}

export function throwIfLost(device: GPUDevice): void {
  const { reason } = watch(device);
  if (reason !== undefined) throw new DeviceError("lost", `the GPU device was lost (${reason})`);
}

/** Names the cause of a failed call. A lost device fails calls before it says that it is lost, so this waits a moment. */
export async function explainFailure(device: GPUDevice, error: unknown): Promise<never> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([device.lost, new Promise((resolve) => (timer = setTimeout(resolve, 100)))]);
  clearTimeout(timer);
  throwIfLost(device);
  if (error instanceof DeviceError) throw error;
  throw new DeviceError("validation", `WebGPU failed: ${error instanceof Error ? error.message : String(error)}`);
}

/** Runs `work`, which must not wait, and resolves to the error that it caused on the device, if any. */
export function scoped(device: GPUDevice, work: () => void): Promise<DeviceError | undefined> {
  const filters = ["out-of-memory", "internal", "validation"] as const;
  for (const filter of filters) device.pushErrorScope(filter);
  let found: Promise<GPUError | null>[];
  try {
    work();
  } finally {
    found = filters.map(() => device.popErrorScope().catch(() => null)).reverse();
  }
  return Promise.all(found).then(([memory, internal, validation]) => {
    if (memory)
      return new DeviceError(
        "out-of-memory",
        `the GPU ran out of memory; use a coarser mesh or the "cpu" backend (${memory.message})`,
      );
    const error = internal ?? validation;
    return error ? new DeviceError("validation", `WebGPU rejected the solver's work: ${error.message}`) : undefined;
  });
}
