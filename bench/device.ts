import { requestAdapter } from "../host/gpu/adapter.ts";
import { hostGpu } from "../host/gpu/device.ts";

/** Runs `work` on a new device that has WebGPU's default limits, whatever more the adapter offers. */
export async function withDevice<Result>(
  work: (device: GPUDevice, adapter: string) => Promise<Result>,
): Promise<Result> {
  const adapter = await requestAdapter();
  if (!adapter) throw new Error("no WebGPU adapter was found");
  const requiredFeatures: GPUFeatureName[] = adapter.features.has("timestamp-query") ? ["timestamp-query"] : [];
  const { device, name, software } = hostGpu(await adapter.requestDevice({ requiredFeatures }));
  try {
    return await work(device, software ? `${name} (software)` : name);
  } finally {
    device.destroy();
  }
}
