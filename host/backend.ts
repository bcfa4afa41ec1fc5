import type { FaultKind } from "../src/discretisation/faults.ts";
import type { Stopping } from "./solvers/stopping.ts";

/** What a run carries from step to step: u, what rounding took from it, its last increment, and two more of the scheme's. */
export const HISTORY = ["state", "remainder", "change", "memoryA", "memoryB"] as const;
/** Increments over u that live within one step. */
export const SCRATCH = ["result", "half", "coarse", "stageA", "stageB"] as const;

export type HistoryVector = (typeof HISTORY)[number];
export type Vector = HistoryVector | (typeof SCRATCH)[number];

export type Multiple = readonly [factor: number, vector: Vector];
/** A sum of at most two multiples. */
export type Combination = readonly [] | readonly [Multiple] | readonly [Multiple, Multiple];

/**
 * One known level in a stage's right-hand side: `weight R(duration) v(Y) + rate f(v(Y))`, with v = u + `offset` and
 * Y the departure point `span` back from the stage's time. The level stands for the time at Y.
 */
export interface Term {
  weight: number;
  offset?: Multiple;
  /** A vector that holds v itself, exactly as an earlier step saw it. */
  keptAs?: Vector;
  span: number;
  duration?: number;
  rate?: number;
  /** When the reaction starts, counted from the stage's time, if not at `-span`. */
  start?: number;
}

/** The state that nonlinear coefficients see at the stage's time + s: u + (factor + slope s) vector. */
export interface Trend {
  vector: Vector;
  factor: number;
  slope: number;
}

/**
 * Finds the increment d with (M + diffusionTime K)(u + d) = load(sum of the terms) + diffusionTime (boundary flux),
 * under the Dirichlet values at `time`. The weights sum to 1, so the backends can form it from differences alone.
 */
export interface Stage {
  time: number;
  diffusionTime: number;
  terms: readonly [Term] | readonly [Term, Term];
  /** Characteristics are traced in pieces no longer than this. */
  stepSize: number;
  trend?: Trend;
  guess: Combination;
  stopping: Stopping;
  into: Vector;
}

/** Ends a step: u += result, and the history takes new values, all formed from the old ones. */
export interface Commit {
  change: Combination;
  memoryA: Combination;
  memoryB: Combination;
  /**
   * Rejects the step if the root mean square of result - coarse exceeds `tolerance` times a species' size, or
   * if its variation in space is too large (see `VARIATION`). With
   * `lenient`, a species that has been 0 so far is exempt, since relative to it every first step is wrong.
   */
  control?: { tolerance: number; lenient: boolean };
}

/** Why a step was not committed. */
export interface Fault {
  kind: FaultKind;
  member: number;
  species: number;
  /** A quadrature point's number; for `negative-transfer`, a boundary point's. */
  point?: number;
}

/** What became of the steps since the last report. After a fault the later steps do nothing. */
export interface Report {
  committed: number;
  /** May be empty though steps are missing: the backend then needs only to be asked again. */
  faults: Fault[];
  /** Per step with `control`, the rejected one included: the worst error over the tolerance. */
  errors: number[];
  /** The largest increment of the last committed step, relative to its species' size. */
  change: number;
  solves: number;
  iterations: number;
}

/** A lane is one species of one member, at `member * species + index`. */
export interface History {
  /** By name, then lane. */
  vectors: Record<HistoryVector, Float64Array[]>;
  /** Per lane: the largest coefficient now, and at any time so far. */
  magnitudes: number[];
  peaks: number[];
}

export interface Counters {
  dispatches: number;
  readBacks: number;
  deviceBytes: number;
}

/** The kernels. Stages and commits are only queued; `report` waits for them. */
export interface Backend {
  readonly precision: "f32" | "f64";
  readonly counters: Counters;
  /** The most steps that may be queued between reports. */
  readonly batchLimit: number;

  solve(stage: Stage): void;
  combine(into: Vector, combination: Combination): void;
  commit(commit: Commit): void;
  report(): Promise<Report>;

  /** One list per member. */
  setParameters(parameters: number[][]): void;
  /** Later steps leave this member as it is. */
  retire(member: number): void;
  readState(): Promise<Float64Array[]>;
  readHistory(): Promise<History>;
  writeHistory(history: History): void;
  destroy(): void;
}
