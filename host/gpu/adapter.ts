const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|softpipe|microsoft basic render|\bwarp\b/i;

/** Dawn frees its instance, and with it every device, once this object is collected. Holding it delays no exit. */
let dawn: Promise<GPU | undefined> | undefined;

/** The name is an argument so that no bundler follows it into a native module. */
async function loadDawn(packageName: string): Promise<GPU | undefined> {
  try {
    const { create } = (await import(/* @vite-ignore */ /* webpackIgnore: true */ packageName)) as {
      create(flags: string[]): GPU;
    };
    return create([]);
  } catch {
    // The peer is optional, and has no binary for some platforms.
    return undefined;
  }
}

/** The runtime's fastest adapter, if it has any. Node needs the optional `webgpu` package for one. */
export async function requestAdapter(): Promise<GPUAdapter | undefined> {
  const runtime = globalThis as { navigator?: { gpu?: GPU }; process?: { versions?: { node?: string } } };
  let gpu = runtime.navigator?.gpu;
  if (!gpu && runtime.process?.versions?.node) gpu = await (dawn ??= loadDawn("webgpu"));
  return (await gpu?.requestAdapter({ powerPreference: "high-performance" })) ?? undefined;
}

/** Whether the adapter runs on the processor. Not every runtime sets `isFallbackAdapter` for those that do. */
export function isSoftwareAdapter(info: GPUAdapterInfo): boolean {
  const names = [info.vendor, info.architecture, info.device, info.description].join(" ");
  return info.isFallbackAdapter || SOFTWARE_NAMES.test(names);
}

/** A name for people to read. Browsers blank some fields, and Deno gives PCI numbers in others. */
export function describeAdapter(info: GPUAdapterInfo): string {
  const words = (field: string): boolean => /[a-z]/i.test(field) && !/^0x[\da-f]+$/i.test(field);
  // Dawn describes the driver, and names the card in `device`.
  const card = words(info.device) && !isSoftwareAdapter(info) ? info.device : "";
  const parts = card || info.description ? [card, info.description] : [info.vendor, info.architecture];
  return parts.filter(words).join(" ") || "WebGPU adapter";
}
