import type { Problem } from "../../src/problem/types.ts";
import type { SimulationOptions, Statistics } from "../api.ts";
import { createSimulation } from "../simulation.ts";
import { profileKernels, type KernelCost } from "./kernels.ts";
import { timed } from "./stopwatch.ts";

/** How many steps to take before the clock starts, on the clock, and under the profiler. */
export interface Plan {
  warm: number;
  timed: number;
  profiled: number;
  /** Each of the three parts is cut short after about this long. */
  seconds?: number;
}

export interface Measurement {
  /** Of all species together. */
  unknowns: number;
  /** With any shader compilation that the driver does at once. */
  setUpSeconds: number;
  /** Three solves from poor guesses, and any compilation that the driver put off. */
  firstStepSeconds: number;
  /** Those that were timed, to which the rest refers. */
  steps: number;
  secondsPerStep: number;
  iterationsPerSolve: number;
  dispatchesPerStep: number;
  readBacksPerStep: number;
  deviceBytes: number;
  /** Empty on the CPU. */
  kernels: KernelCost[];
}

export async function measure(
  problem: Problem,
  plan: Plan,
  { signal, ...options }: SimulationOptions & { signal?: AbortSignal },
): Promise<Measurement> {
  const [simulation, setUpSeconds] = await timed(() => createSimulation(problem, options));

  /** Stops between batches, so that the limit on time adds no read-back. */
  async function stepFor(count: number): Promise<void> {
    const due = performance.now() + 1000 * (plan.seconds ?? Infinity);
    const stop = new AbortController();
    const onProgress = (): void => void ((signal?.aborted || performance.now() > due) && stop.abort());
    await simulation.step(count, { signal: stop.signal, onProgress }).catch((error: unknown) => {
      if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
    });
    signal?.throwIfAborted();
  }

  try {
    const [, firstStepSeconds] = await timed(() => stepFor(1));
    await stepFor(plan.warm);
    const before = simulation.statistics;
    const [, seconds] = await timed(() => stepFor(plan.timed));
    const after = simulation.statistics;
    const gain = (count: keyof Statistics): number => after[count] - before[count];
    const steps = gain("steps");
    const profiled = Math.min(plan.profiled, steps);
    return {
      unknowns: simulation.dofs * simulation.species.length,
      setUpSeconds,
      firstStepSeconds,
      steps,
      secondsPerStep: seconds / steps,
      iterationsPerSolve: gain("iterations") / gain("solves"),
      dispatchesPerStep: gain("dispatches") / steps,
      readBacksPerStep: gain("readBacks") / steps,
      deviceBytes: after.deviceBytes,
      kernels: simulation.backend === "gpu" && profiled > 0 ? await profileKernels(simulation, profiled) : [],
    };
  } finally {
    simulation.destroy();
  }
}
