import type { StageForm } from "../../src/discretisation/substeps.ts";
import type { Backend, Combination, Commit, Multiple, Stage, Trend, Vector } from "../backend.ts";
import type { GuessError } from "../solvers/stopping.ts";

/** A step of size h, written as increments over the committed state u. */
export interface Step {
  end: number;
  h: number;
  /** Whether it starts from u + half, and not from u. */
  continues: boolean;
  /** The sizes of the steps before it, the latest first. Empty at the start of a run. */
  past: readonly number[];
  into: Vector;
}

/** What a scheme may ask of a backend. */
export interface Stages extends Pick<Backend, "combine"> {
  solve(stage: Omit<Stage, "stopping">, guessError: GuessError): void;
  /** Whether diffusion, velocity or boundary data read the species. */
  readonly nonlinear: boolean;
}

export interface Scheme {
  readonly reaction: Pick<StageForm, "integrated" | "moving">;
  /** A step with no past, from u into `result`. If `estimated`, it leaves a cruder answer in `coarse`. */
  start(stages: Stages, end: number, h: number, estimated: boolean): void;
  step(stages: Stages, step: Step): void;
  /** What to keep for the next step. */
  memory(step: Pick<Step, "continues">): Pick<Commit, "memoryA" | "memoryB">;
}

/** The level that a step starts from. */
export function currentLevel({ continues }: Pick<Step, "continues">): Multiple | undefined {
  return continues ? [1, "half"] : undefined;
}

/** The level one step before that. */
export function previousLevel({ continues }: Step): Multiple | undefined {
  return continues ? undefined : [-1, "change"];
}

/** The line through the two known levels, seen from `elapsed` after the later one. */
export function extrapolation({ continues, past }: Step, elapsed: number): Trend | undefined {
  if (past.length === 0) return undefined;
  return { vector: continues ? "half" : "change", factor: Number(continues) + elapsed / past[0], slope: 1 / past[0] };
}

/** `vector` less the level that the step started from. */
export function sinceStart(step: Pick<Step, "continues">, vector: Vector): Combination {
  return step.continues
    ? [
        [1, vector],
        [-1, "half"],
      ]
    : [[1, vector]];
}
