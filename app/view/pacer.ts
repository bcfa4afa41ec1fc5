/** What to solve before the next drawing. */
export type Stride = { steps: number } | { until: number };

const SHORTEST_BUDGET = 0.012;
const LONGEST_BUDGET = 0.25;
const RATE_WINDOW = 1;

/**
 * Fits the steps of a frame to the device, and holds a fast one back so that a pattern can be watched. Times of the wall
 * clock are in seconds.
 */
export class Pacer {
  stepsPerSecond = 0;
  readonly #fixedStep: number | undefined;
  #affordable = 1;
  #stepSize = 0;
  /** Simulated time that is due. */
  #owed = 0;
  #last?: number;
  #solvedAt?: number;
  /** From the end of one stride to the start of the next, smoothed. */
  #between = 0;
  #window?: { start: number; steps: number };

  constructor(fixedStep: number | undefined) {
    this.#fixedStep = fixedStep;
  }

  /** Forgets the time that passes until the next stride. */
  rest(): void {
    this.#last = this.#solvedAt = this.#window = undefined;
    this.stepsPerSecond = this.#owed = 0;
  }

  /** `speed` is the most simulated time to a second, and `limit` a time not to pass. */
  next(now: number, time: number, speed: number, limit: number): Stride {
    const elapsed = Math.min(Math.max(now - (this.#last ?? now - 1 / 60), 1e-3), 4 * LONGEST_BUDGET);
    this.#last = now;
    this.#between += (Math.min(now - (this.#solvedAt ?? now), LONGEST_BUDGET) - this.#between) / 4;
    this.#window ??= { start: now, steps: 0 };
    const fixed = this.#fixedStep;
    this.#owed = Math.min(this.#owed, fixed ?? 0) + speed * elapsed;
    const steps = Math.min(this.#affordable, fixed ? Math.floor(this.#owed / fixed) : Infinity);
    if (fixed) return time + steps * fixed < limit ? { steps } : { until: limit };
    // Adaptive steps may grow, so near a goal it is the goal that is asked for.
    const until = Math.min(time + this.#owed, limit);
    return time + (until === limit ? 4 : 1) * steps * this.#stepSize < until ? { steps } : { until };
  }

  /** Solving gets twice the time of the rest of a frame, so that a slow device is not spent on drawing alone. */
  record(now: number, steps: number, advanced: number, solving: number): void {
    const window = this.#window;
    this.#solvedAt = now;
    if (!window || steps === 0) return;
    this.#owed = Math.max(0, this.#owed - advanced);
    this.#stepSize = advanced / steps;
    const budget = Math.min(LONGEST_BUDGET, Math.max(SHORTEST_BUDGET, 2 * this.#between));
    const fitting = Math.ceil((steps * budget) / Math.max(solving, 1e-4));
    if (solving > budget || steps >= this.#affordable) this.#affordable = Math.min(fitting, 2 * this.#affordable);
    window.steps += steps;
    if (now - window.start < RATE_WINDOW) return;
    this.stepsPerSecond = window.steps / (now - window.start);
    this.#window = { start: now, steps: 0 };
  }
}

/** Keeps a recurring chore to a small share of the time. */
export class Chore {
  readonly #leastInterval: number;
  #due = 0;

  constructor(leastSeconds: number) {
    this.#leastInterval = leastSeconds;
  }

  async runIfDue(work: () => Promise<void>, force = false): Promise<void> {
    const started = seconds();
    if (started < this.#due && !force) return;
    await work();
    this.#due = seconds() + Math.max(this.#leastInterval, 12 * (seconds() - started));
  }
}

export function seconds(): number {
  return performance.now() / 1000;
}
