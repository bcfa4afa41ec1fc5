import { range } from "../geometry/vector.ts";
import { type Kinetics, trialState } from "./kinetics.ts";
import { dot } from "../geometry/vector.ts";
import { leastSquares, nullSpace } from "./least-squares.ts";

/** f(u) = 0, with each conserved sum held at its value for `initial`. */
export interface SteadyProblem {
  kinetics: Kinetics;
  conserved: number[][];
  /** The mean of the initial data. */
  initial: number[];
  /** A positive magnitude for each species. */
  sizes: number[];
}

export interface Root {
  values: number[];
  /** Whether it is one of a continuum. */
  family: boolean;
}

/** A triple root, which Newton's method nears by a third each time, needs about a hundred. */
const MOST_ITERATIONS = 120;
/** Values below this share of a species' size are measured against that share instead of themselves. */
const FLOOR = 1e-6;
const SAME_ROOT = 1e-4;
const MOST_FAMILY_MEMBERS = 3;

/** What a change in each species is measured against. */
export function scalesAt({ sizes }: SteadyProblem, values: number[]): number[] {
  return values.map((value, i) => Math.abs(value) + FLOOR * sizes[i]);
}

function residual({ kinetics, conserved, initial }: SteadyProblem, values: number[]): number[] {
  return [...kinetics.rates(values), ...conserved.map((weights) => dot(weights, values) - dot(weights, initial))];
}

/** For changes in units of `scales`. */
function scaledJacobian({ kinetics, conserved }: SteadyProblem, values: number[], scales: number[]): number[][] {
  return [...kinetics.jacobian(values), ...conserved].map((row) => row.map((entry, j) => entry * scales[j]));
}

const wideScales = ({ sizes }: SteadyProblem, values: number[]) => values.map((value, i) => Math.abs(value) + sizes[i]);

/** Whether each residual is tiny beside those a little way off, which needs no units. */
function isRoot(problem: SteadyProblem, values: number[]): boolean {
  const scales = scalesAt(problem, values);
  const nearby = values.flatMap((value, j) =>
    [-0.1, 0.1].map((share) => residual(problem, values.with(j, value + share * scales[j]))),
  );
  return residual(problem, values).every(
    (value, i) => Math.abs(value) <= 1e-8 * Math.max(0, ...nearby.map((r) => Math.abs(r[i])).filter(Number.isFinite)),
  );
}

function newton(problem: SteadyProblem, start: number[]): number[] | undefined {
  let values = start;
  let change = Infinity;
  for (let iteration = 0; iteration < MOST_ITERATIONS && change > 1e-12; iteration++) {
    const scales = wideScales(problem, values);
    const [matrix, rightSide] = [scaledJacobian(problem, values, scales), residual(problem, values)];
    if (rightSide.every((value) => value === 0)) change = 0;
    if (change === 0 || ![...matrix.flat(), ...rightSide].every(Number.isFinite)) break;
    const step = leastSquares(matrix, rightSide).map((share, j) => share * scales[j]);
    const trials = (share: number) => values.map((value, j) => value - share * step[j]);
    const share = [1, 0.5, 0.1, 0.01].find((one) => residual(problem, trials(one)).every(Number.isFinite));
    if (!share) break;
    values = trials(share);
    change = Math.max(...scalesAt(problem, values).map((scale, j) => Math.abs(step[j]) / scale));
  }
  const snapped = values.map((value, j) => (Math.abs(value) < 1e-4 * FLOOR * problem.sizes[j] ? 0 : value));
  if (snapped.some((value, j) => value !== values[j]) && isRoot(problem, snapped)) return snapped;
  // A rate that merely fades, as exp(-u) does, keeps the steps long.
  return change < SAME_ROOT && isRoot(problem, values) ? values : undefined;
}

/** Moves along the directions in which the Jacobian is singular, and sees whether Newton's method comes back. */
function liesInFamily(problem: SteadyProblem, values: number[]): boolean {
  const scales = wideScales(problem, values);
  const matrix = scaledJacobian(problem, values, scales);
  if (!matrix.flat().every(Number.isFinite)) return false;
  const reach = 1e-2;
  return nullSpace(matrix, 1e-7).some((direction) =>
    [reach, -reach].some((length) => {
      const start = values.map((value, j) => value + length * direction[j] * scales[j]);
      const end = newton(problem, start);
      if (!end) return false;
      const moved = Math.hypot(...end.map((value, j) => (value - values[j]) / scales[j]));
      return Math.abs(moved - reach) < 0.2 * reach;
    }),
  );
}

/** The roots that Newton's method finds from many starts, the nearest to the initial data first. */
export function findSteadyStates(problem: SteadyProblem, likely: number[][]): Root[] {
  const { initial, sizes, kinetics } = problem;
  const trials = range(sizes.length <= 8 ? 120 : 24).map((index) => trialState(sizes, index));
  const roots: Root[] = [];
  for (const start of [initial, ...likely, sizes.map(() => 0), ...trials]) {
    const values = newton(problem, start);
    if (!values) continue;
    const scales = scalesAt(problem, values);
    if (roots.some((root) => root.values.every((value, j) => Math.abs(value - values[j]) < SAME_ROOT * scales[j]))) {
      continue;
    }
    const family = liesInFamily(problem, values);
    if (family && start !== initial) {
      const members = roots.filter((root) => root.family);
      const joins = (root: Root) =>
        isRoot(
          problem,
          root.values.map((value, j) => (value + values[j]) / 2),
        );
      // Far from the data, a rate that is flat at zero has most likely underflowed.
      const flat = kinetics.jacobian(values).some((row) => row.every((entry) => entry === 0));
      const far = values.some((value, j) => Math.abs(value) > 10 * sizes[j]);
      if (members.length >= MOST_FAMILY_MEMBERS || members.some(joins) || (flat && far)) continue;
    }
    roots.push({ values, family });
  }
  const distance = ({ values }: Root) => Math.hypot(...values.map((value, j) => (value - initial[j]) / sizes[j]));
  return roots.sort((a, b) => distance(a) - distance(b));
}
