// Takes a simulation through its output times. With or without files, it takes the same steps.
import { setImmediate } from "node:timers/promises";
import type { Simulation } from "../host/index.ts";
import { Interruption, OutputError } from "./exit.ts";
import { formatCount, formatNumber } from "./format.ts";
import { interruptibly } from "./interrupt.ts";
import { ProgressBar } from "./progress.ts";
import type { ResultsFolder } from "./results.ts";
import { printNote } from "./terminal.ts";

/** At most, between those at the start and at the end. */
const RESOLUTION_CHECKS = 8;

interface Recording {
  results: ResultsFolder;
  checkpointSeconds: number;
  signal: AbortSignal;
}

async function advanceThroughOutputs(simulation: Simulation, recording?: Recording): Promise<void> {
  const times = simulation.outputTimes.filter((time) => time >= simulation.time);
  const end = times.at(-1)!;
  const bar = new ProgressBar();
  let savedAt = performance.now();
  const checkpointIsDue = (): boolean =>
    recording !== undefined && performance.now() - savedAt > 1000 * recording.checkpointSeconds;

  /** Stops short of `target` when a checkpoint is due. */
  const advanceTowards = async (target: number): Promise<void> => {
    const pause = new AbortController();
    try {
      await simulation.advanceTo(target, {
        signal: pause.signal,
        onProgress({ time, steps }) {
          bar.update(time / end, `t = ${formatNumber(time, 4)} of ${formatNumber(end)}, ${formatCount(steps, "step")}`);
          if (checkpointIsDue() || recording?.signal.aborted) pause.abort();
        },
      });
    } catch (error) {
      if (error !== pause.signal.reason) throw error;
    }
  };

  try {
    await simulation.checkResolution();
    const stride = Math.ceil(times.length / RESOLUTION_CHECKS);
    for (const [i, target] of times.entries()) {
      while (simulation.time < target && !simulation.steady) {
        // Signals are delivered only between turns of the event loop.
        await setImmediate();
        recording?.signal.throwIfAborted();
        if (checkpointIsDue()) {
          await recording!.results.saveCheckpoint(simulation);
          savedAt = performance.now();
        }
        await advanceTowards(target);
      }
      await recording?.results.addFrame(await simulation.snapshot());
      const last = target === end || simulation.steady;
      if (last || (i + 1) % stride === 0) await simulation.checkResolution();
      if (last) break;
    }
  } finally {
    bar.close();
  }
}

export function solve(simulation: Simulation): Promise<void> {
  return advanceThroughOutputs(simulation);
}

/** Also writes frames, and checkpoints: at intervals, at the end, on Ctrl-C and of the last good state of a failure. */
export function solveInto(simulation: Simulation, results: ResultsFolder, checkpointSeconds: number): Promise<void> {
  return interruptibly(async (signal) => {
    try {
      await advanceThroughOutputs(simulation, { results, checkpointSeconds, signal });
    } catch (error) {
      // If this fails too, as on a full disk, the last checkpoint stays and the first failure is the one to report.
      await results.saveCheckpoint(simulation).then(
        () => printNote(describeStop(simulation, results, error)),
        (failure: unknown) => {
          if (error instanceof Interruption) throw failure;
        },
      );
      throw error;
    }
    await results.saveCheckpoint(simulation);
  });
}

function describeStop({ time }: Simulation, { checkpointPath }: ResultsFolder, cause: unknown): string {
  const saved = `Stopped at t = ${formatNumber(time)}, and saved in ${checkpointPath}.`;
  const resumable = cause instanceof Interruption || cause instanceof OutputError;
  return resumable ? `${saved} To carry on, repeat the command with --resume.` : saved;
}
