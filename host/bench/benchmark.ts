import { InputError } from "../../src/errors.ts";
import { LIMITS } from "../../src/limits.ts";
import { hostGpu, requireGpu } from "../gpu/device.ts";
import { measureAdapter, type AdapterCosts } from "./adapter-costs.ts";
import { measure, type Measurement } from "./measure.ts";
import { growingSquare } from "./problems.ts";

export interface BenchmarkOptions {
  /** Elements along each side of the square; 32, 128 and 512 by default. */
  sizes?: readonly number[];
  /** The longest that the steps of one size are timed for; 3 by default. */
  seconds?: number;
  signal?: AbortSignal;
  onProgress?: (progress: { task: string; fraction: number }) => void;
}

export interface BenchmarkReport {
  format: "morphiga-benchmark";
  version: 1;
  date: string;
  runtime: string;
  adapter: { name: string; software: boolean; timestamps: boolean } & AdapterCosts;
  meshes: ({ elements: number; bytesPerStep: number } & Measurement)[];
  /** Meshes that the device has no room for. */
  skipped: { elements: number; reason: string }[];
}

function runtimeName(): string {
  const { navigator, process } = globalThis as { navigator?: { userAgent: string }; process?: { version: string } };
  return navigator?.userAgent ?? `Node.js/${process?.version.slice(1)}`;
}

/** Times the solver on the runtime's fastest adapter. */
export async function benchmark(options: BenchmarkOptions = {}): Promise<BenchmarkReport> {
  const { sizes = [32, 128, 512], seconds = 3, signal, onProgress } = options;
  if (!sizes.every((size) => Number.isInteger(size) && size >= 1 && size <= LIMITS.elements))
    throw new InputError(`the sizes must be whole numbers from 1 to ${LIMITS.elements}, as in 32,128`);
  if (!(seconds > 0)) throw new InputError("the seconds must be a number above 0");
  // Deno can describe a device only while its adapter is alive, and then remembers the answer.
  const { device, name, software } = hostGpu((await requireGpu()).device);
  try {
    const meshes: BenchmarkReport["meshes"] = [];
    const skipped: BenchmarkReport["skipped"] = [];
    onProgress?.({ task: "copies and empty dispatches", fraction: 0 });
    const costs = await measureAdapter(device, Math.min(seconds, 3) / 15);
    for (const [i, elements] of sizes.entries()) {
      signal?.throwIfAborted();
      onProgress?.({ task: `${elements}² elements`, fraction: (i + 1) / (sizes.length + 1) });
      try {
        const plan = { warm: 100, timed: 1000, profiled: 10, seconds };
        const measured = await measure(growingSquare(elements), plan, { device, signal });
        const bytesPerStep = measured.kernels.reduce((sum, kernel) => sum + kernel.bytesPerStep, 0);
        meshes.push({ elements, bytesPerStep, ...measured });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        skipped.push({ elements, reason: error.reason.split(". ")[0] });
      }
    }
    return {
      format: "morphiga-benchmark",
      version: 1,
      date: new Date().toISOString(),
      runtime: runtimeName(),
      adapter: { name, software, timestamps: device.features.has("timestamp-query"), ...costs },
      meshes,
      skipped,
    };
  } finally {
    device.destroy();
  }
}
