// The resolutions of a convergence study, from coarse to fine.
import { InputError } from "../../src/errors.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { range } from "../../src/geometry/vector.ts";
import { LIMITS } from "../../src/limits.ts";
import type { Prepared } from "../run/prepare.ts";
import { type Direction, meshSize, type Resolution, resolutionOf, scaleMesh, scaleStep } from "./trial.ts";

export interface LadderOptions {
  /** `space` by default, or `time` if `steps` or `tolerances` are given. */
  in?: "space" | "time";
  /** How many runs, each twice as fine as the last; 4 by default. */
  levels?: number;
  /** In place of `levels`: the values of `mesh.elements`, `time.step` or `time.tolerance`. */
  elements?: readonly (number | readonly number[])[];
  steps?: readonly number[];
  tolerances?: readonly number[];
}

const LISTS = ["elements", "steps", "tolerances"] as const;

export function directionOf(options: LadderOptions): Direction {
  const given = (["levels", ...LISTS] as const).filter((key) => options[key] !== undefined);
  if (given.length > 1) throw new InputError(`give either ${given[0]} or ${given[1]}, not both`);
  const implied = options.elements ? "space" : options.steps || options.tolerances ? "time" : undefined;
  const direction = options.in ?? implied ?? "space";
  if (direction !== "space" && direction !== "time")
    throw new InputError(`a study is in "space" or in "time", not in "${direction}"`);
  if (implied && implied !== direction)
    throw new InputError(`a list of ${given[0]} makes a study in ${implied}, not in ${direction}`);
  return direction;
}

function listed({ elements, steps, tolerances }: LadderOptions, own: Resolution): Resolution[] | undefined {
  const perDirection = (count: number | readonly number[]): number[] =>
    typeof count === "number" ? own.elements.map(() => count) : [...count];
  return (
    elements?.map((count) => ({ ...own, elements: perDirection(count) })) ??
    steps?.map((step) => ({ elements: own.elements, step })) ??
    tolerances?.map((tolerance) => ({ elements: own.elements, tolerance }))
  );
}

/**
 * Finer meshes are dear, so they end at twice the problem's own if there is room below it. Larger steps may be
 * unstable, so they start at the problem's own. A last run that is to be the reference lies further off.
 */
function halvings(prepared: Prepared, own: Resolution, direction: Direction, levels: number, exact: boolean) {
  if (direction === "time")
    return range(levels).map((i) => scaleStep(own, 2 ** -(i === levels - 1 && !exact ? levels : i)));
  const sizeAt = (power: number): number => meshSize(prepared, scaleMesh(own, 2 ** power).elements);
  let top = 0;
  while (top < levels - 2 && Math.max(...own.elements) >= 2 ** (top + 2) && sizeAt(top + 1) > 1.3 * sizeAt(top)) top++;
  return range(levels).map((i) => scaleMesh(own, 2 ** (top - i)));
}

export function ladderOf(prepared: Prepared, options: LadderOptions, exact: boolean): Resolution[] {
  const { domain, model } = prepared;
  const own = resolutionOf({ space: buildSpace(domain, model.mesh.degrees, model.mesh.elements), model });
  const direction = directionOf(options);
  const given = listed(options, own);
  const count = given?.length ?? options.levels ?? 4;
  const least = exact ? 2 : 3;
  if (!Number.isInteger(count) || count < least || count > LIMITS.levels) {
    const kind = exact ? "against an exact solution" : "against its finest run";
    throw new InputError(`a study ${kind} needs ${least} to ${LIMITS.levels} runs, not ${count}`);
  }
  return given ?? halvings(prepared, own, direction, count, exact);
}

/** Refuses two resolutions that are the same. */
export function coarsestFirst(prepared: Prepared, ladder: Resolution[], direction: Direction): Resolution[] {
  const sizeOf = ({ elements, step, tolerance }: Resolution): number =>
    direction === "space" ? meshSize(prepared, elements) : Math.min(step ?? tolerance!, prepared.model.time.end);
  const sorted = ladder.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const twin = sorted.findIndex((resolution, i) => i > 0 && sizeOf(resolution) === sizeOf(sorted[i - 1]));
  if (twin < 0) return sorted;
  const [first, second] = sorted
    .slice(twin - 1)
    .map(({ elements, step, tolerance }) => (direction === "space" ? elements.join(" x ") : (step ?? tolerance)));
  const what = direction === "space" ? "elements give the same mesh" : "give the same steps";
  throw new InputError(`${first} and ${second} ${what}; choose values that lie further apart`);
}
