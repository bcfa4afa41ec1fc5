import { readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import { createSimulation, type Simulation, type SimulationOptions } from "../host/index.ts";
import { formatCount } from "./format.ts";
import type { LoadedProblem } from "./input.ts";
import type { CommonOptions } from "./options.ts";
import { printNote, printWarning } from "./terminal.ts";

/** Through one of these in /dev, every Linux driver reaches its card. */
const GRAPHICS_DEVICE = /^(dri|dxg|nvidia|mali|kgsl)/;

/**
 * The backend to ask the library for. On Linux, listing adapters takes time and makes drivers that cannot be used
 * complain at length, so `auto` is spared what it would not take anyway.
 */
export function settleBackend(backend: CommonOptions["backend"]): CommonOptions["backend"] {
  if (process.platform !== "linux" || backend === "cpu") return backend;
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
  if (backend === "gpu") return backend;
  process.env.VK_LOADER_DRIVERS_DISABLE ??= "lvp_*";
  return readdirSync("/dev").some((name) => GRAPHICS_DEVICE.test(name)) ? backend : "cpu";
}

/** Sets a problem up, says where it runs, and prints its warnings as they come. */
export async function openSimulation(
  { problem, loadFile }: LoadedProblem,
  options: Pick<CommonOptions, "backend"> & Pick<SimulationOptions, "checkpoint">,
): Promise<Simulation> {
  const simulation = await createSimulation(problem, {
    ...options,
    backend: settleBackend(options.backend),
    loadFile,
    onWarning: printWarning,
  });
  const { backend, adapter, species, dofs } = simulation;
  const why = options.backend === "auto" ? ", since no graphics card was found" : "";
  const where = backend === "gpu" ? `the gpu backend (${adapter})` : `the cpu backend${why}`;
  printNote(`Solving for ${species.length} species with ${formatCount(dofs, "unknown")} each on ${where}.`);
  return simulation;
}
