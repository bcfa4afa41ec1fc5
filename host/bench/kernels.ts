import type { Simulation } from "../api.ts";
import type { GpuBackend } from "../gpu/backend.ts";
import { profile, type DispatchRecord } from "../gpu/profiler.ts";
import type { Run } from "../run/run.ts";

export interface KernelCost {
  name: string;
  dispatchesPerStep: number;
  /** Of its largest dispatch. */
  threads: number;
  /** The least that its dispatches must move, if none is spare. */
  bytesPerStep: number;
  /** These two need timestamp queries. */
  secondsPerStep?: number;
  bytesPerSecond?: number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** A solve's spare iterations return at once, and would pass for a very high rate. Their short times give them away. */
function workingRate(timedRecords: Required<DispatchRecord>[]): number | undefined {
  const costs = timedRecords.map(({ seconds, bytes }) => seconds / bytes).sort((a, b) => a - b);
  const working = costs.filter((cost) => cost >= costs[Math.floor(0.9 * costs.length)] / 8);
  const median = working[Math.floor(working.length / 2)];
  return median > 0 && Number.isFinite(median) ? 1 / median : undefined;
}

/** Takes `steps` steps on the `gpu` backend, with each dispatch in a timed pass of its own. */
export async function profileKernels(simulation: Simulation, steps: number): Promise<KernelCost[]> {
  const { program } = (simulation as Simulation & { run: Run }).run.backend as GpuBackend;
  const records = await profile(program, () => simulation.step(steps));
  return [...new Set(records.map(({ kernel }) => kernel))].map((name) => {
    const own = records.filter(({ kernel }) => kernel === name);
    const clocked = own.filter((record): record is Required<DispatchRecord> => record.seconds !== undefined);
    const dispatchesPerStep = own.length / steps;
    return {
      name,
      dispatchesPerStep,
      threads: Math.max(...own.map(({ threads }) => threads)),
      bytesPerStep: sum(own.map(({ bytes }) => bytes)) / steps,
      ...(clocked.length > 0 && {
        secondsPerStep: (dispatchesPerStep * sum(clocked.map(({ seconds }) => seconds))) / clocked.length,
        bytesPerSecond: workingRate(clocked),
      }),
    };
  });
}
