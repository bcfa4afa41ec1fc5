// What the finer runs say about a result.
import { greatest } from "d3-array";
import type { Snapshot } from "../../src/field/snapshot.ts";
import { combine, type ErrorEstimate, type Extrapolation, fieldErrors, LEAST_ORDER } from "./richardson.ts";
import {
  type Direction,
  hasRandomTerms,
  RANDOM_TERMS,
  randomSpecies,
  type Resolution,
  ROUNDING,
  type Trial,
} from "./trial.ts";

/** Every error is absolute. */
export interface SpeciesVerification {
  /** Norms of the field's error, as are `l2` and `linf`. */
  l1: ErrorEstimate;
  l2: ErrorEstimate;
  linf: ErrorEstimate;
  min: ErrorEstimate;
  max: ErrorEstimate;
  integral: ErrorEstimate;
  probes: ErrorEstimate[];
  /** The L2 error over the field's L2 norm. */
  relative: number;
  /** In the L2 norm. */
  dominant: "space" | "time" | "rounding";
  /** Observed, where a coarser run could be made too. */
  order: { space?: number; time?: number };
}

export interface Verification {
  time: number;
  /** If not, the estimates show only that the result is in doubt, and `notes` says why. */
  reliable: boolean;
  /** That of the species with the largest relative error. */
  dominant: SpeciesVerification["dominant"];
  /** The runs that the result was compared with. */
  finer: { space: Resolution; time: Resolution };
  species: Record<string, SpeciesVerification>;
  notes: string[];
}

interface Evidence {
  base: Trial;
  /** The base run's initial data. */
  start: Snapshot;
  finer: Record<Direction, Trial>;
  extrapolations: Map<string, Record<Direction, Extrapolation>>;
}

const DIRECTIONS = ["space", "time"] as const;
/** A difference under this part of a field's size, now or at the start, gives no cause for doubt. */
const NEGLIGIBLE = 1e-4;
/** Unrelated patterns differ by 1.4 times their variation, and by this much if a few spots are elsewhere. */
const OTHER_PATTERN = 0.3;

function estimate(
  { snapshot, backend }: Trial,
  name: string,
  { space, time }: Record<Direction, Extrapolation>,
): SpeciesVerification {
  const outputs = (run: Snapshot): number[] => [...run.range(name), run.integral(name), ...run.probes(name)];
  const own = outputs(snapshot);
  const [inSpace, inTime] = [space, time].map(({ from, finer, factor }) => {
    const coarse = from === snapshot ? own : outputs(from);
    return outputs(finer).map((value, i) => factor * (coarse[i] - value));
  });
  const [min, max, integral, ...probes] = own.map((_, i) => combine(inSpace[i], inTime[i]));
  const { l1, l2, linf } = fieldErrors(name, space, time);
  const size = snapshot.norms(name);
  // Runs may agree in their rounding, which their differences then do not show.
  const rounded = (error: ErrorEstimate, scale: number): ErrorEstimate => ({
    ...error,
    total: Math.max(error.total, (ROUNDING[backend] / 4) * scale),
  });
  const larger = l2.space > l2.time ? "space" : "time";
  return {
    l1: rounded(l1, size.l1),
    l2: rounded(l2, size.l2),
    linf: rounded(linf, size.linf),
    min: rounded(min, Math.abs(own[0])),
    max: rounded(max, Math.abs(own[1])),
    integral: rounded(integral, size.l1),
    probes: probes.map((probe, i) => rounded(probe, Math.abs(own[3 + i]))),
    relative: l2.total === 0 ? 0 : rounded(l2, size.l2).total / Math.max(size.l2, l2.total),
    dominant: l2[larger] <= ROUNDING[backend] * size.l2 ? "rounding" : larger,
    order: { space: space.order, time: time.order },
  };
}

/** Means are taken out, so that a faint pattern on a high level counts as much as a strong one. */
function differsWholly({ from: first, finer: second }: Extrapolation, name: string, negligible: number): boolean {
  const { measure } = first.space.domain;
  const variation = (l2: number, integral: number): number => Math.sqrt(Math.max(0, l2 ** 2 - integral ** 2 / measure));
  const [sizes, integrals] = [
    [first, second].map((one) => one.norms(name).l2),
    [first, second].map((one) => one.integral(name)),
  ];
  const distance = first.distanceTo(second, name).l2;
  const pattern = Math.max(...sizes.map((size, i) => variation(size, integrals[i])));
  return (
    variation(distance, integrals[0] - integrals[1]) > Math.max(negligible, OTHER_PATTERN * pattern) ||
    distance > Math.max(negligible, OTHER_PATTERN * Math.max(...sizes))
  );
}

function doubtsIn(
  direction: Direction,
  { base, start, extrapolations }: Evidence,
  species: [string, SpeciesVerification][],
): string[] {
  const { snapshot } = base;
  const negligible = (name: string): number => NEGLIGIBLE * Math.max(snapshot.norms(name).l2, start.norms(name).l2);
  const names = (those: typeof species): string => those.map(([name]) => name).join(", ");
  const refined = direction === "space" ? "a finer mesh" : "smaller steps";
  const changed = species.filter(([name]) =>
    differsWholly(extrapolations.get(name)![direction], name, negligible(name)),
  );
  if (changed.length > 0) {
    return [
      `With ${refined} the pattern of ${names(changed)} differs wholly or in large part, so this one has not converged. If refining ` +
        "does not help, it is sensitive to any small change, and only such features as its wavelength can be trusted.",
    ];
  }
  const erratic = species.filter(
    ([name, { l2, order }]) =>
      (order[direction] ?? Infinity) < LEAST_ORDER && l2[direction] > Math.max(l2.total / 4, negligible(name)),
  );
  return erratic.length > 0
    ? [
        `With ${refined} ${names(erratic)} converges slowly or not yet at all, so the error may be larger than estimated.`,
      ]
    : [];
}

export function judge(evidence: Evidence): Verification {
  const { base, finer, extrapolations } = evidence;
  const { model, time, species: names } = base.snapshot;
  const species = names.map((name): [string, SpeciesVerification] => [
    name,
    estimate(base, name, extrapolations.get(name)!),
  ]);
  const doubts = DIRECTIONS.flatMap((direction) =>
    direction === "space" && hasRandomTerms(model) ? [RANDOM_TERMS] : doubtsIn(direction, evidence, species),
  );
  const sameDraw =
    "random() differs from mesh to mesh, so the other meshes were given this run's initial data. The estimates hold " +
    "for that draw: another seed, or another mesh with a draw of its own, may give another pattern.";
  const resolution = ({ elements, step, tolerance }: Trial): Resolution =>
    step ? { elements, step } : { elements, tolerance };
  return {
    time,
    reliable: doubts.length === 0,
    dominant: greatest(species, ([, { relative }]) => relative)![1].dominant,
    finer: { space: resolution(finer.space), time: resolution(finer.time) },
    species: Object.fromEntries(species),
    notes: randomSpecies(model).length > 0 ? [...doubts, sameDraw] : doubts,
  };
}
