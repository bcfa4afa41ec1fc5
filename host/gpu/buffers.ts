import { InputError } from "../../src/errors.ts";
import { explainFailure, scoped, throwIfLost } from "./device.ts";

/** WebGPU's flags, which Node does not define as globals. */
export const USAGE = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  queryResolve: 512,
} as const;
const MAP_READ = 1;

export function checkBinding({ limits }: GPUDevice, bytes: number): void {
  const allowed = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  if (bytes <= allowed) return;
  const mebibytes = (size: number): string => `${Math.ceil(size / 2 ** 20)} MiB`;
  throw new InputError(
    `the mesh is too large for this device: it needs a buffer of ${mebibytes(bytes)}, and the limit is ${mebibytes(allowed)}. ` +
      'Use fewer elements, a lower degree or the "cpu" backend',
    { path: ["mesh"] },
  );
}

export interface Region {
  buffer: GPUBuffer;
  offset: number;
  bytes: number;
}

/** One backend's buffers, counted and freed together. */
export class Buffers {
  bytes = 0;
  readBacks = 0;
  readonly device: GPUDevice;
  private readonly live = new Set<GPUBuffer>();
  private staging?: GPUBuffer;

  constructor(device: GPUDevice) {
    this.device = device;
  }

  create(label: string, bytes: number, usage: number = USAGE.storage | USAGE.copySource | USAGE.copyTarget): GPUBuffer {
    const size = 16 * Math.max(1, Math.ceil(bytes / 16));
    if (usage & USAGE.storage) checkBinding(this.device, size);
    const buffer = this.device.createBuffer({ label, size, usage });
    this.live.add(buffer);
    this.bytes += size;
    return buffer;
  }

  upload(label: string, data: Float32Array | Uint32Array, usage?: number): GPUBuffer {
    const buffer = this.create(label, data.byteLength, usage);
    this.write(buffer, 0, data);
    return buffer;
  }

  write(buffer: GPUBuffer, offset: number, data: Float32Array | Uint32Array): void {
    this.device.queue.writeBuffer(buffer, offset, data.buffer, data.byteOffset, data.byteLength);
  }

  /** The regions one after another, once all submitted work is done. One read runs at a time. */
  async read(regions: Region[]): Promise<ArrayBuffer> {
    const { device } = this;
    const total = regions.reduce((sum, { bytes }) => sum + bytes, 0);
    const small = total <= 1 << 16;
    let staging!: GPUBuffer;
    try {
      throwIfLost(device);
      const failure = scoped(device, () => {
        const create = (bytes: number): GPUBuffer => this.create("staging", bytes, USAGE.mapRead | USAGE.copyTarget);
        staging = small ? (this.staging ??= create(1 << 16)) : create(total);
        const encoder = device.createCommandEncoder();
        regions.reduce(
          (at, { buffer, offset, bytes }) => (
            encoder.copyBufferToBuffer(buffer, offset, staging, at, bytes),
            at + bytes
          ),
          0,
        );
        device.queue.submit([encoder.finish()]);
      });
      const [error, mapped] = await Promise.all([
        failure,
        staging.mapAsync(MAP_READ, 0, total).catch((cause: Error) => cause),
      ]);
      const copy = mapped instanceof Error ? undefined : staging.getMappedRange(0, total).slice(0);
      if (copy) staging.unmap();
      if (error || !copy) throw error ?? (mapped as Error);
      throwIfLost(device);
      this.readBacks++;
      return copy;
    } catch (error) {
      return await explainFailure(device, error);
    } finally {
      if (staging && !small) this.free(staging);
    }
  }

  free(buffer: GPUBuffer): void {
    if (this.live.delete(buffer)) this.bytes -= buffer.size;
    buffer.destroy();
  }

  destroy(): void {
    for (const buffer of this.live) this.free(buffer);
  }
}
