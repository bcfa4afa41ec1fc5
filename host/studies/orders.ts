// From the runs of a convergence study to errors, orders and what they mean.
import { mean, sum } from "d3-array";
import type { Norms } from "../../src/field/snapshot.ts";
import { describeResolution, type Direction, ROUNDING, type Trial } from "./trial.ts";

export interface ConvergenceLevel {
  /** Absolute. */
  error: Norms;
  /** Observed between the run before and this one. */
  order?: Norms;
  /** What has taken over from the error under study. Such a level is left out of the fit. */
  limitedBy?: "space" | "time" | "rounding";
}

export interface SpeciesConvergence {
  against: "exact" | "finest";
  /** One per run, but for the finest if that is the reference. */
  levels: ConvergenceLevel[];
  /** The least-squares slopes of log error against log size. Absent if fewer than two levels are fit to use. */
  fitted?: Norms;
  /** An estimate of the error in time for a study in space, and the reverse. */
  otherError?: Norms;
}

/** The share of an error at which another source bends the observed order visibly. */
const TAKEN_OVER = 0.4;
/** Rounding accumulates over steps and may be amplified, so a stall this close to it is put down to it. */
const ROUNDING_GROWTH = 30;

const otherDirection = (direction: Direction): Direction => (direction === "space" ? "time" : "space");

function slopes(points: { size: number; error: Norms }[]): Norms | undefined {
  if (points.length < 2 || points.some(({ error }) => !(error.l2 > 0))) return undefined;
  const middle = mean(points, ({ size }) => Math.log(size))!;
  const offsets = points.map(({ size }) => Math.log(size) - middle);
  const slope = (norm: keyof Norms): number =>
    sum(points, ({ error }, i) => offsets[i] * Math.log(error[norm])) / sum(offsets, (offset) => offset ** 2);
  return { l1: slope("l1"), l2: slope("l2"), linf: slope("linf") };
}

export function measureSpecies(
  trials: Trial[],
  name: string,
  direction: Direction,
  against: SpeciesConvergence["against"],
  expectedOrder: number,
  otherError?: Norms,
): SpeciesConvergence {
  const { snapshot: finest, backend } = trials.at(-1)!;
  const points = (against === "exact" ? trials : trials.slice(0, -1)).map(({ snapshot, sizes }) => ({
    size: sizes[direction],
    error: against === "exact" ? snapshot.error(name)! : snapshot.distanceTo(finest, name),
  }));
  const rounding = ROUNDING[backend] * finest.norms(name).l2;
  // Between runs that share it the other error cancels, so it sets a floor only against the exact solution.
  const floor = against === "exact" && otherError && otherError.l2 > rounding ? otherError.l2 : 0;
  const orders = points.map((_, i) => (i > 0 ? slopes(points.slice(i - 1, i + 1)) : undefined));
  const levels = points.map(({ error }, i): ConvergenceLevel => {
    const level = { error, order: orders[i] };
    const orderBelow = (share: number): boolean => (orders[Math.max(i, 1)]?.l2 ?? 0) < share * expectedOrder;
    if (floor > TAKEN_OVER * error.l2 && error.l2 > rounding && orderBelow(0.9))
      return { ...level, limitedBy: otherDirection(direction) };
    return error.l2 <= (i > 0 && orderBelow(0.5) ? ROUNDING_GROWTH : 1) * rounding
      ? { ...level, limitedBy: "rounding" }
      : level;
  });
  return { against, levels, fitted: slopes(points.filter((_, i) => !levels[i].limitedBy)), otherError };
}

function noteOn(
  { against, levels, otherError }: SpeciesConvergence,
  trials: Trial[],
  direction: Direction,
  expectedOrder: number,
): string | undefined {
  const other = otherDirection(direction);
  const from = (level: number): string => `From ${describeResolution(trials[level])} on`;
  const refineOther = other === "time" ? "a smaller step or tolerance" : "more elements or a higher degree";
  const limited = levels.findIndex(({ limitedBy }) => limitedBy);
  if (limited >= 0 && levels[limited].limitedBy === other) {
    const cure = `Use ${refineOther}, or measure against the finest run`;
    return `${from(limited)}, the error in ${other} has taken over. ${cure}.`;
  }
  if (limited >= 0) {
    return trials[0].backend === "gpu"
      ? `${from(limited)}, the rounding of single precision (f32) has taken over. The cpu backend goes further.`
      : `${from(limited)}, the error is down to rounding.`;
  }
  const order = levels.at(-1)!.order?.l2 ?? expectedOrder;
  if (order < 0.1 * expectedOrder) {
    return against === "exact"
      ? `The error has stopped falling, and the error in ${other} does not explain it. Check that "exact" solves the problem, with its initial and boundary data.`
      : "The runs do not approach the finest one. They are too coarse, or the pattern is sensitive to any small change.";
  }
  // Adaptive steps grow from a small first one, which a loose tolerance cannot speed up.
  if (order < (expectedOrder < 1 ? 0.5 : 0.8) * expectedOrder) {
    return `The last order is below that of a smooth solution. The runs may be too coarse, or the solution rough, as at a re-entrant corner or a jump in the data.`;
  }
  const exceeded = levels.findIndex(({ error }) => against === "finest" && otherError && otherError.l2 > error.l2);
  return exceeded < 0
    ? undefined
    : `${from(exceeded)}, the error in ${other} is the larger, though it cancels in this table.`;
}

/** Species of which the same is to be said share a note. */
export function convergenceNotes(
  species: [string, SpeciesConvergence][],
  trials: Trial[],
  direction: Direction,
  expectedOrder: number,
): string[] {
  const names = new Map<string, string[]>();
  for (const [name, study] of species) {
    const note = noteOn(study, trials, direction, expectedOrder);
    if (note) names.set(note, [...(names.get(note) ?? []), name]);
  }
  return [...names].map(([note, those]) => `${those.join(", ")}: ${note}`);
}
