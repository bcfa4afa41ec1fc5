import { InputError } from "../../host/index.ts";
import { Session } from "./session.ts";
import type { Emit } from "./types.ts";

/** A session, as it is called whether or not it is in a worker. */
export type SessionCalls = {
  [Name in keyof Session]: (
    ...args: Parameters<Session[Name]>
  ) => ReturnType<Session[Name]> | Promise<Awaited<ReturnType<Session[Name]>>>;
};

export interface Engine {
  session: SessionCalls;
  fallback?: string;
  /** The most pixels that are worth drawing. */
  pixels: number;
  close(): void;
}

const HARDWARE_PIXELS = 2 ** 23;
const SOFTWARE_PIXELS = 800_000;

async function findAdapter(): Promise<"hardware" | "software" | "none"> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }).catch(() => null);
  if (!adapter) return "none";
  const { isFallbackAdapter, architecture } = adapter.info;
  return isFallbackAdapter || /swiftshader|llvmpipe|warp/i.test(architecture) ? "software" : "hardware";
}

export async function startEngine(canvas: HTMLCanvasElement, backend: string, emit: Emit): Promise<Engine> {
  if (!["auto", "gpu", "cpu"].includes(backend)) {
    throw new InputError(`the backend must be "auto", "gpu" or "cpu", not "${backend}"`);
  }
  const adapter = backend === "cpu" ? undefined : await findAdapter();
  if (backend === "gpu" || adapter === "hardware") {
    const session = new Session(canvas, "gpu", emit);
    return {
      session,
      pixels: adapter === "hardware" ? HARDWARE_PIXELS : SOFTWARE_PIXELS,
      close: () => session.destroy(),
    };
  }
  const fallback = {
    none: "WebGPU is not available here, so the CPU does the work. Large meshes will be slow.",
    software: "WebGPU has only a software adapter here, so the CPU backend, which is faster, does the work.",
  };
  const { startWorker } = await import("./worker-engine.ts");
  return { ...(await startWorker(canvas, emit)), fallback: adapter && fallback[adapter], pixels: SOFTWARE_PIXELS };
}
