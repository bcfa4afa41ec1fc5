// A run's error, from its differences to a finer and a coarser run.
import { type Norms, Snapshot } from "../../src/field/snapshot.ts";
import type { Direction, Trial } from "./trial.ts";

/** A run, one that is finer in one direction, and what turns their difference into an error. */
export interface Extrapolation {
  from: Snapshot;
  finer: Snapshot;
  factor: number;
  /** As observed in the L2 norm, if there was a coarser run. */
  order?: number;
}

export interface ErrorEstimate {
  /** The errors in space and in time have signs, and may partly cancel in this. */
  total: number;
  space: number;
  time: number;
}

/** A lower order is taken for this one, at which an error is about three times its difference from a finer run. */
export const LEAST_ORDER = 0.6;
/** Each part is known only to about this share of itself, so no cancellation beyond that is believed. */
const UNCERTAINTY = 0.15;

/** With errors C h^q, the ratio of the two differences rises with q. */
function observedOrder(differences: number, coarsening: number, refinement: number): number {
  let [low, high] = [-10, 20];
  while (high - low > 1e-6) {
    const q = (low + high) / 2;
    if ((coarsening ** q - 1) / (1 - refinement ** -q) < differences) low = q;
    else high = q;
  }
  return low;
}

/** Without a coarser run the order is taken to be 1, which is within a factor of two of any from 0.5 up. */
export function extrapolate(
  { coarser, base, finer }: { coarser?: Trial; base: Trial; finer: Trial },
  species: string,
  direction: Direction,
  highestOrder: number,
): Extrapolation {
  const refinement = base.sizes[direction] / finer.sizes[direction];
  const distance = ({ snapshot }: Trial): number => base.snapshot.distanceTo(snapshot, species).l2;
  const differences = coarser ? distance(coarser) / distance(finer) : NaN;
  const order = Number.isFinite(differences)
    ? observedOrder(differences, coarser!.sizes[direction] / base.sizes[direction], refinement)
    : undefined;
  const believed = Math.min(highestOrder, Math.max(LEAST_ORDER, order ?? 1));
  return { from: base.snapshot, finer: finer.snapshot, factor: 1 / (1 - refinement ** -believed), order };
}

/** For a run that is twice as fine. */
export function assumeOrder({ base, finer }: { base: Trial; finer: Trial }, order: number): Extrapolation {
  return { from: base.snapshot, finer: finer.snapshot, factor: 1 / (1 - 2 ** -order) };
}

export function combine(space: number, time: number, total = space + time): ErrorEstimate {
  [space, time] = [Math.abs(space), Math.abs(time)];
  return { total: Math.max(Math.abs(total), UNCERTAINTY * (space + time)), space, time };
}

/** The norms of the two error fields and of their sum. That in time may lie on either of the two meshes. */
export function fieldErrors(
  species: string,
  space: Extrapolation,
  time: Extrapolation,
): Record<keyof Norms, ErrorEstimate> {
  const later = time.finer.coefficients(species);
  const term = (run: Snapshot, sign: number): Snapshot => {
    const scaled = (value: number, i: number): number =>
      space.factor * value + (run === time.from ? sign * time.factor * (value - later[i]) : 0);
    const fields = run.species.map((name) =>
      name === species ? run.coefficients(name).map(scaled) : run.coefficients(name),
    );
    return new Snapshot(run.space, run.model, run.time, fields, run.parameters);
  };
  const total = term(space.from, 1).distanceTo(term(space.finer, -1), species);
  const [inSpace, inTime] = [space, time].map(({ from, finer }) => from.distanceTo(finer, species));
  const norm = (key: keyof Norms) => combine(space.factor * inSpace[key], time.factor * inTime[key], total[key]);
  return { l1: norm("l1"), l2: norm("l2"), linf: norm("linf") };
}
