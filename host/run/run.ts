import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { DeviceError, InputError, MorphigaError } from "../../src/errors.ts";
import type { AdvanceOptions, Statistics, VelocityGrid, Warning } from "../api.ts";
import { HISTORY, type Backend, type History } from "../backend.ts";
import { requireGpu, type Gpu } from "../gpu/device.ts";
import { stageForm } from "../schemes/advance.ts";
import { explainFault } from "./explain-fault.ts";
import { Stepper, type Goal, type RunState } from "./stepper.ts";

export interface RunOptions {
  gpu?: Gpu;
  velocity?: VelocityGrid;
  warn: (warning: Warning) => void;
  /** Hears of a member that cannot go on. If it returns, the member is set aside. */
  onFailure: (member: number, error: Error) => void;
}

/** A copy of the state is kept against the loss of the device, renewed this often if that costs under a fiftieth of the time. */
const SECONDS_PER_COPY = 2;
/** New devices tried before the next copy is made. */
const MOST_RECOVERIES = 3;

/** The history of fields that have no past. */
export function freshHistory(state: Float64Array[]): History {
  const zeros = state.map(() => new Float64Array(state[0].length));
  const magnitudes = state.map((vector) => vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const vectors = Object.fromEntries(
    HISTORY.map((name) => [name, name === "state" ? state : zeros]),
  ) as History["vectors"];
  return { vectors, magnitudes, peaks: [...magnitudes] };
}

/** A backend and its clock: runs calls one at a time, and carries on after the loss of a device of our own. */
export class Run {
  discretisation: Discretisation;
  parameters: number[][];
  gpu?: Gpu;
  backend!: Backend;
  steady = false;
  readonly stepper: Stepper;
  readonly retired = new Set<number>();
  private readonly options: RunOptions;
  private queue: Promise<unknown> = Promise.resolve();
  private destroyed = false;
  private lost?: DeviceError;
  private recoveries = 0;
  private earlierCounts = { dispatches: 0, readBacks: 0 };
  /** The last good state, and the goals that lead from it to the present. */
  private copy?: { state: RunState; goals: Goal[]; due: number };
  private lastPause = 0;

  constructor(discretisation: Discretisation, parameters: number[][], options: RunOptions) {
    this.discretisation = discretisation;
    this.parameters = parameters;
    this.options = options;
    this.gpu = options.gpu;
    this.stepper = new Stepper(discretisation);
  }

  get adapter(): string {
    return this.gpu ? `${this.gpu.name}${this.gpu.software ? " (software)" : ""}` : "CPU (f64)";
  }

  get statistics(): Statistics {
    const { counters } = this.backend;
    return {
      steps: this.stepper.clock.steps,
      ...this.stepper.totals,
      dispatches: this.earlierCounts.dispatches + counters.dispatches,
      readBacks: this.earlierCounts.readBacks + counters.readBacks,
      deviceBytes: counters.deviceBytes,
    };
  }

  /** Makes a new backend for the discretisation, in place of any that there is, and puts `state` on it. */
  async start(state: RunState, discretisation = this.discretisation, parameters = this.parameters): Promise<void> {
    const { velocity } = this.options;
    const mode = stageForm(discretisation.model.time);
    // Only the backend in use is loaded, which keeps the entry small.
    const backend = this.gpu
      ? await (
          await import("../gpu/backend.ts")
        ).GpuBackend.create(this.gpu, discretisation, { mode, parameters, velocity })
      : new (await import("../cpu/backend.ts")).CpuBackend(discretisation, mode, parameters, velocity);
    if (this.backend) this.earlierCounts = this.statistics;
    this.backend?.destroy();
    this.backend = backend;
    this.discretisation = discretisation;
    this.parameters = parameters;
    if (this.destroyed) this.release();
    this.checkAlive();
    for (const member of this.retired) backend.retire(member);
    this.write(state);
  }

  write(state: RunState, parameters = this.parameters): void {
    if (this.lost) throw this.lost;
    if (parameters !== this.parameters) this.backend.setParameters((this.parameters = parameters));
    this.backend.writeHistory(state.history);
    this.adopt(state);
    this.steady = false;
    this.keep(state, 0);
  }

  private adopt({ clock, totals }: RunState): void {
    this.stepper.clock = clock;
    this.stepper.totals = { ...totals };
  }

  private keep(state: RunState, seconds: number): void {
    if (this.gpu)
      this.copy = { state, goals: [], due: performance.now() + 1000 * Math.max(SECONDS_PER_COPY, 50 * seconds) };
  }

  /** After the loss of a host's device, this and `readFields` give the last good state. */
  read(): Promise<RunState> {
    return this.orLastGood(
      async () => {
        const started = performance.now();
        const state = {
          history: await this.backend.readHistory(),
          clock: this.stepper.clock,
          totals: { ...this.stepper.totals },
        };
        this.recoveries = 0;
        this.keep(state, (performance.now() - started) / 1000);
        return state;
      },
      (state) => state,
    );
  }

  readFields(): Promise<Float64Array[]> {
    return this.orLastGood(
      () => this.backend.readState(),
      ({ history: { vectors } }) =>
        vectors.state.map((state, lane) => state.map((value, i) => value + vectors.remainder[lane][i])),
    );
  }

  private async orLastGood<Result>(
    work: () => Promise<Result>,
    fromCopy: (state: RunState) => Result,
  ): Promise<Result> {
    const { time } = this.stepper.clock;
    try {
      return await this.recovering(work);
    } catch (error) {
      // An older state must not pass for the one that was asked for, so the call that finds the clock put back fails.
      if (error !== this.lost || this.stepper.clock.time !== time) throw error;
      return fromCopy(this.copy!.state);
    }
  }

  /** Runs `work` after all earlier calls have ended, whether they failed or not. */
  inTurn<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    const result = this.queue.then(async () => {
      this.checkAlive();
      try {
        return await work();
      } catch (error) {
        this.checkAlive();
        throw error;
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  checkAlive(): void {
    if (this.destroyed) throw new MorphigaError("the simulation has been destroyed");
  }

  advanceTo(time: number, options: AdvanceOptions): Promise<void> {
    const now = this.stepper.timeNear(time);
    if (!Number.isFinite(time)) throw new InputError(`the time to advance to must be a finite number, not ${time}`);
    if (time < now) throw new InputError(`cannot advance to t = ${time}, which is before the present t = ${now}`);
    return this.advance({ time, steps: Infinity }, options);
  }

  async advance(goal: Goal, { signal, onProgress }: AdvanceOptions): Promise<void> {
    const from = this.stepper.clock;
    signal?.throwIfAborted();
    this.steady = false;
    while (!this.stepper.reached(goal) && !this.steady && this.retired.size < this.parameters.length) {
      await this.pause();
      signal?.throwIfAborted();
      this.checkAlive();
      if (this.copy && performance.now() > this.copy.due) await this.read();
      await this.recovering(() => this.runBatch(goal));
      const { time, steps } = this.stepper.clock;
      const fraction = Math.max(
        (time - from.time) / (goal.time - from.time),
        (steps - from.steps) / (goal.steps - from.steps),
      );
      onProgress?.({ time, steps, fraction: this.stepper.reached(goal) ? 1 : fraction });
    }
  }

  /** The CPU backend never waits, so without this no signal or event would be heard. */
  private async pause(): Promise<void> {
    if (this.gpu || performance.now() - this.lastPause < 100) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.lastPause = performance.now();
  }

  private async runBatch(goal: Goal): Promise<void> {
    const { stepper, copy } = this;
    const { steady, failure } = await stepper.runBatch(this.backend, goal);
    if (copy?.goals.at(-1)?.time === goal.time) copy.goals.pop();
    copy?.goals.push({ time: goal.time, steps: stepper.clock.steps });
    this.steady = steady;
    if (!failure) return;
    // What is tried next, with other parameters or fewer members, should not start from a step that has collapsed.
    stepper.clock = { ...stepper.clock, aim: Math.max(stepper.clock.aim, stepper.sizes.small) };
    for (const fault of failure.faults) {
      const parameters = this.parameters[fault.member];
      this.options.onFailure(
        fault.member,
        explainFault(this.discretisation, parameters, fault, stepper.clock.time, failure.advance),
      );
      this.retired.add(fault.member);
      this.backend.retire(fault.member);
    }
    // Going back to a time before a member was set aside would leave it there.
    await this.read();
  }

  private async recovering<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      if (this.lost) throw this.lost;
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof DeviceError) || this.destroyed) throw error;
        await this.recover(error);
      }
    }
  }

  private async recover(error: DeviceError): Promise<void> {
    const { state, goals } = this.copy!;
    let cause = error;
    while (cause.kind === "lost" && this.gpu!.owned && this.recoveries++ < MOST_RECOVERIES) {
      try {
        this.gpu!.device.destroy();
        this.gpu = await requireGpu();
        await this.start(state);
        for (const goal of goals) while (!this.stepper.reached(goal)) await this.runBatch(goal);
        return this.options.warn({
          kind: "device",
          message: `${error.message}; carrying on with a new one from t = ${state.clock.time}`,
        });
      } catch (next) {
        if (!(next instanceof DeviceError)) throw next;
        cause = next;
      }
    }
    // Whatever the device holds now cannot be trusted.
    this.keep(state, 0);
    this.adopt(state);
    this.lost = new DeviceError(
      cause.kind,
      `${cause.message}. The last good state, at t = ${state.clock.time}, can still be sampled and checkpointed`,
    );
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.release();
  }

  private release(): void {
    this.copy = undefined;
    this.backend?.destroy();
    if (this.gpu?.owned) this.gpu.device.destroy();
  }
}
