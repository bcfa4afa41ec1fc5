import type { Model } from "../../src/problem/model.ts";

/** Where a run stands in time. It is plain data, and with the backend's history it is all that a checkpoint needs. */
export interface Clock {
  time: number;
  steps: number;
  /** The sizes of the last two steps, the latest first. Empty when the scheme must start afresh. */
  past: number[];
  /** For adaptive steps: the size aimed at, and for how many more advances before it is reconsidered. */
  aim: number;
  aimedAdvances: number;
}

/** What is committed at once: one step, or under error control two equal ones that are checked against one. */
export interface Advance {
  end: number;
  /** Of each step. */
  h: number;
  steps: 1 | 2;
  /** The sizes of the steps that it builds on. */
  past: number[];
  /** Whether it reaches the time that was asked for. */
  lands: boolean;
}

/** BDF2 is stable for steps that grow by less than 1 + sqrt 2. A larger jump starts the scheme afresh. */
const LARGEST_RATIO = 2.2;
/** Advances between changes of the aim. It is fixed, so that the steps do not depend on how they were batched. */
const ADVANCES_PER_AIM = 8;
const SAFETY = 0.8;

/** Chooses the steps. It is a pure function of the clock, so that a resumed run repeats an unbroken one. */
export class StepSizes {
  readonly adaptive: boolean;
  /** The first adaptive step. */
  readonly small: number;
  private readonly fixed: number;
  private readonly firstInterval: number;
  private readonly forced: boolean;

  constructor({ time: { step }, outputTimes }: Model, forced: boolean) {
    this.adaptive = step === undefined;
    this.fixed = step ?? 0;
    // The end must have no say, or a run that is carried on past it would differ from one that was longer all along.
    this.firstInterval = outputTimes[1];
    this.small = 1e-5 * Math.min(this.firstInterval, 10);
    this.forced = forced;
  }

  initialClock(time = 0): Clock {
    return { time, steps: 0, past: [], aim: this.small, aimedAdvances: 1 };
  }

  /** Whether the clock has reached `target`, up to the rounding in a multiple of the step. */
  reached({ time }: Clock, target: number): boolean {
    return target - time <= Math.max(1e-9 * this.fixed, 4 * Number.EPSILON * Math.abs(time));
  }

  next(clock: Clock, target: number): Advance {
    const { time, past } = clock;
    const steps = this.adaptive && past.length > 0 ? 2 : 1;
    // No error estimate can see a pulse of forcing that falls between two steps.
    const largest = this.forced ? Math.max(time, this.firstInterval) / 100 : Infinity;
    const wanted = this.adaptive ? Math.min(clock.aim, 2 * (past[0] ?? Infinity), largest) : this.fixed;
    const left = (target - time) / (steps * wanted);
    // Two even steps to the target keep the ratio of sizes within 2, where a whole step and a sliver would not.
    const share = Math.abs(left - 1) < 1e-9 ? 1 : left < 1.001 ? left : left < 1.5 ? left / 2 : 1;
    const h = share * wanted;
    const lands = left < 1.001;
    const end = share === 1 && !this.adaptive ? this.onGrid(time + h) : lands ? target : time + steps * h;
    return { end, h, steps, lands, past: h > LARGEST_RATIO * past[0] ? [] : past };
  }

  /** A sum of many steps drifts, so a time that is a multiple of the step is kept as one. */
  private onGrid(time: number): number {
    const count = Math.round(time / this.fixed);
    return Math.abs(time / this.fixed - count) < 1e-7 ? count * this.fixed : time;
  }

  /** `error` is the estimate over the tolerance, and is known only once the advance has run. */
  accepted(clock: Clock, { end, h, steps, past }: Advance, error?: number): Clock {
    const moved = {
      ...clock,
      time: end,
      steps: clock.steps + steps,
      past: [h, ...(steps === 2 ? [h] : past)].slice(0, 2),
    };
    if (!this.adaptive) return moved;
    if (clock.aimedAdvances > 1 || error === undefined) return { ...moved, aimedAdvances: clock.aimedAdvances - 1 };
    const suggested = h * Math.min(SAFETY / Math.cbrt(error), 64);
    // Changes of a few per cent gain nothing, and would cost new departure points and line factors.
    const aim = Math.abs(suggested / clock.aim - 1) < 0.08 ? clock.aim : suggested;
    return { ...moved, aim, aimedAdvances: ADVANCES_PER_AIM };
  }

  /** `error` is absent if the advance failed outright. */
  rejected(clock: Clock, { h }: Advance, error?: number): Clock {
    const aim = h * (error === undefined ? 0.25 : Math.max(0.1, Math.min(SAFETY / Math.cbrt(error), SAFETY)));
    // A history much coarser than the step keeps its own error however small the step gets.
    const past = aim < clock.past[0] / 10 ? [] : clock.past;
    return { ...clock, past, aim, aimedAdvances: ADVANCES_PER_AIM / 2 };
  }

  /** Whether a smaller step could no longer be told from none. */
  exhausted({ time }: Clock, { h }: Advance): boolean {
    return h < Math.max(1e-12 * Math.abs(time), 1e-12 * this.small);
  }
}
