import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { Backend, Fault, History, Report } from "../backend.ts";
import { queueAdvance } from "../schemes/advance.ts";
import { StepSizes, type Advance, type Clock } from "../schemes/step-size.ts";

export interface Totals {
  rejectedSteps: number;
  solves: number;
  iterations: number;
}

/** All that a run needs to carry on. */
export interface RunState {
  history: History;
  clock: Clock;
  totals: Totals;
}

/** Step towards a time, but stop early once the clock counts `steps`. */
export interface Goal {
  time: number;
  steps: number;
}

/** How a batch ended. Faults are those that no smaller step or second try can mend, in `advance`. */
export interface Outcome {
  reached: boolean;
  steady: boolean;
  failure?: { faults: Fault[]; advance: Advance };
}

/** A batch should last about this long: long beside a read-back, and short enough for progress and aborts. */
const BATCH_SECONDS = 0.25;
/** The steady state is tested at multiples of this many steps, so that the stop does not depend on the batches. */
const STEPS_PER_STEADY_TEST = 16;

/** Queues as many steps as can go without a read-back, and moves the clock by those that the backend committed. */
export class Stepper {
  readonly sizes: StepSizes;
  clock: Clock;
  totals: Totals = { rejectedSteps: 0, solves: 0, iterations: 0 };
  private readonly discretisation: Discretisation;
  private batchSize = 1;

  constructor(discretisation: Discretisation) {
    this.discretisation = discretisation;
    this.sizes = new StepSizes(discretisation.model, discretisation.physics.unsteady);
    this.clock = this.sizes.initialClock();
  }

  freshState(history: History, time = 0): RunState {
    return { history, clock: this.sizes.initialClock(time), totals: { rejectedSteps: 0, solves: 0, iterations: 0 } };
  }

  /** The clock's time, given as `asked` if the two differ only by rounding. */
  timeNear(asked: number): number {
    const { clock, sizes } = this;
    return sizes.reached(clock, asked) && sizes.reached({ ...clock, time: asked }, clock.time) ? asked : clock.time;
  }

  reached(goal: Goal): boolean {
    return this.clock.steps >= goal.steps || this.sizes.reached(this.clock, goal.time);
  }

  async runBatch(backend: Backend, goal: Goal): Promise<Outcome> {
    const { sizes, totals } = this;
    const started = performance.now();
    const planned = this.plan(goal, Math.min(this.batchSize, backend.batchLimit));
    for (const advance of planned) queueAdvance(backend, this.discretisation, advance, advance.h <= sizes.small);
    const report = await backend.report();
    const before = this.clock;
    planned
      .slice(0, report.committed)
      .forEach((advance, i) => (this.clock = sizes.accepted(this.clock, advance, report.errors[i])));
    totals.solves += report.solves;
    totals.iterations += report.iterations;
    this.resize(planned.length, report.committed, (performance.now() - started) / 1000);

    const failure = report.faults.length > 0 ? this.reject(planned[report.committed], report) : undefined;
    const { steady: rate } = this.discretisation.model.time;
    const steady =
      rate !== undefined && passesSteadyTest(before, this.clock) && report.change < rate * this.clock.past[0];
    return { reached: this.reached(goal), steady, failure };
  }

  private plan(goal: Goal, most: number): Advance[] {
    const { sizes } = this;
    const testsSteady = this.discretisation.model.time.steady !== undefined;
    const planned: Advance[] = [];
    let { clock } = this;
    do {
      planned.push(sizes.next(clock, goal.time));
      clock = sizes.accepted(clock, planned.at(-1)!);
    } while (
      planned.length < most &&
      clock.steps < goal.steps &&
      clock.aimedAdvances > 0 &&
      !sizes.reached(clock, goal.time) &&
      !(testsSteady && passesSteadyTest(this.clock, clock))
    );
    return planned;
  }

  private resize(planned: number, committed: number, seconds: number): void {
    if (committed < planned) this.batchSize = Math.max(1, Math.floor(this.batchSize / 2));
    else if (planned >= this.batchSize || seconds > BATCH_SECONDS) {
      this.batchSize = Math.max(1, Math.min(16 * this.batchSize, Math.floor((planned * BATCH_SECONDS) / seconds)));
    }
  }

  private reject(advance: Advance, { faults, errors, committed }: Report): Outcome["failure"] {
    const { sizes } = this;
    if (!sizes.adaptive || sizes.exhausted(this.clock, advance)) return { faults, advance };
    const estimated = faults.every(({ kind }) => kind === "inaccurate");
    this.clock = sizes.rejected(this.clock, advance, estimated ? errors[committed] : undefined);
    this.totals.rejectedSteps += advance.steps;
    return undefined;
  }
}

function passesSteadyTest(before: Clock, after: Clock): boolean {
  return Math.floor(after.steps / STEPS_PER_STEADY_TEST) > Math.floor(before.steps / STEPS_PER_STEADY_TEST);
}
