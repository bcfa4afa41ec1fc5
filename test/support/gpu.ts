import { requestAdapter } from "../../host/gpu/adapter.ts";

/** A new device with WebGPU's default limits. As in the library, globals such as `GPUBufferUsage` are not defined. */
export async function requestTestDevice(descriptor?: GPUDeviceDescriptor): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  if (!adapter) throw new Error("The tests need a WebGPU adapter, and the `webgpu` package found none.");
  return adapter.requestDevice(descriptor);
}
