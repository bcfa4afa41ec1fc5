// Where a patch's Jacobian vanishes or changes sign, from samples in every knot span.
import { gaussLegendre, type QuadratureRule } from "../spline/gauss.ts";
import { interiorBreaks } from "../spline/knots.ts";
import { evaluatePatch } from "./evaluate.ts";
import { forEachSlab, lengthAt, orientedJacobian, spanRule } from "./measure.ts";
import { abridged, geometryError } from "./refusal.ts";
import { netLengths } from "./tolerance.ts";
import type { Patch } from "./types.ts";
import { formatPoint, product } from "./vector.ts";

export interface JacobianQuality {
  /** Of det J over most of the patch. Absent on curves and surfaces in a larger space. */
  sign?: 1 | -1;
  /** With respect to parameters in [0, 1], and with the sign taken out, so that `min` is negative only in a fold. */
  min: number;
  max: number;
  vanishes: "nowhere" | "boundary" | "interior";
  /** Where it vanishes inside the patch, or else where it is least. */
  worst: { parameters: number[]; position: number[] };
  /** The share of the patch's measure that is turned over. */
  folded: number;
}

/** A fold with a smaller share of its patch's measure than this gets a warning and not a refusal. */
const NEGLIGIBLE_FOLD = 1e-5;
/** As a fraction of the mean Jacobian. Rounded files miss an intended zero by about this much. */
const ZERO = 1e-4;
/** Stricter, because samples inside a patch come close to a zero on its boundary. */
const INSIDE_ZERO = 1e-7;
/** A zero this close to the boundary, in parameters, belongs to the boundary. */
const RIM = 0.02;
/** Samples at the ends of a span lie this far inside it, so that each side of a crease is seen. */
const INSET = 1e-9;
const SAMPLE_BUDGET = 2 ** 20;

/** The least of the values offered, and where it was found. */
class Least {
  value = Infinity;
  parameters: number[] = [];

  offer(value: number, grid: Float64Array[], point: number): void {
    if (value >= this.value) return;
    this.value = value;
    this.parameters = gridPoint(grid, point);
  }
}

function gridPoint(grid: Float64Array[], point: number): number[] {
  return grid.map((list) => {
    const parameter = list[point % list.length];
    point = Math.floor(point / list.length);
    return parameter;
  });
}

function isNearBoundary(grid: Float64Array[], point: number): boolean {
  for (const list of grid) {
    const parameter = list[point % list.length];
    if (parameter < RIM || parameter > 1 - RIM) return true;
    point = Math.floor(point / list.length);
  }
  return false;
}

/** Gauss points, as many as the budget allows, and both ends of every span with no weight. */
function surveyRules(patch: Patch, budget: number): QuadratureRule[] {
  const spans = product(patch.knots.map((knots, k) => interiorBreaks(knots, patch.degrees[k]).length + 1));
  const affordable = Math.floor((budget / spans) ** (1 / patch.degrees.length)) - 2;
  return patch.degrees.map((degree, k) => {
    const { points, weights } = gaussLegendre(Math.max(2, Math.min(affordable, 6 * degree + 1)));
    return spanRule(patch, k, {
      points: Float64Array.of(INSET, ...points, 1 - INSET),
      weights: Float64Array.of(0, ...weights, 0),
    });
  });
}

function longestDirection(vectors: Float64Array[]): number[] {
  let longest = 0;
  for (let i = 1; i < vectors[0].length; i++) if (lengthAt(vectors, i) > lengthAt(vectors, longest)) longest = i;
  return vectors.map((component) => component[longest] / lengthAt(vectors, longest));
}

/** The Jacobian, signed by its agreement with a fixed direction, as each of the two signs would have it. */
function survey(patch: Patch, budget: number) {
  const [along, against] = [0, 1].map(() => ({ measure: 0, least: new Least(), leastInside: new Least() }));
  const unsigned = { least: new Least(), leastInside: new Least() };
  let reference = patch.degrees.length === patch.physicalDimension ? [1] : undefined;
  let flat = true;
  let max = 0;
  forEachSlab(patch, surveyRules(patch, budget), (samples, weights, grid) => {
    const oriented = orientedJacobian(samples);
    const unit = (reference ??= longestDirection(oriented));
    for (let i = 0; i < weights.length; i++) {
      const length = lengthAt(oriented, i);
      let signed = 0;
      for (let c = 0; c < unit.length; c++) signed += unit[c] * oriented[c][i];
      if (weights[i] > 0 && !(Math.abs(signed) >= length * (1 - 1e-6))) flat = false;
      (signed < 0 ? against : along).measure += weights[i] * length;
      along.least.offer(signed, grid, i);
      against.least.offer(-signed, grid, i);
      unsigned.least.offer(length, grid, i);
      max = Math.max(max, length);
      if (isNearBoundary(grid, i)) continue;
      along.leastInside.offer(signed, grid, i);
      against.leastInside.offer(-signed, grid, i);
      unsigned.leastInside.offer(length, grid, i);
    }
  });
  return { along, against, unsigned, flat, max };
}

export function jacobianQuality(patch: Patch, patchCount: number): JacobianQuality {
  const { along, against, unsigned, flat, max } = survey(patch, SAMPLE_BUDGET / patchCount);
  const [most, rest] = along.measure >= against.measure ? [along, against] : [against, along];
  const mean = most.measure + rest.measure;
  // Only on a straight or flat patch does a turned normal mean a fold.
  const { least, leastInside } = flat ? most : unsigned;
  const folds = least.value < -ZERO * mean;
  const pinches = leastInside.value <= INSIDE_ZERO * mean;
  const vanishes = folds || pinches ? "interior" : least.value <= ZERO * mean ? "boundary" : "nowhere";
  const worst = pinches && !folds ? leastInside : least;
  const parameters = worst.parameters.map((t) => Number(t.toFixed(7)));
  return {
    ...(patch.degrees.length === patch.physicalDimension ? { sign: most === along ? 1 : -1 } : {}),
    min: Math.abs(least.value) < 1e2 * INSET * mean ? 0 : least.value,
    max,
    vanishes,
    worst: { parameters, position: evaluatePatch(patch, parameters).position },
    folded: flat ? rest.measure / mean : 0,
  };
}

/** An element with no measure would make the mass matrix singular. */
function checkNoEmptySpan(patch: Patch, index: number): void {
  const negligible = 1e-13 * product(netLengths(patch));
  const rules = patch.degrees.map((_, k) => spanRule(patch, k, gaussLegendre(2)));
  const least = new Least();
  forEachSlab(patch, rules, (samples, weights, grid) => {
    const oriented = orientedJacobian(samples);
    for (let i = 0; i < weights.length; i++) least.offer(lengthAt(oriented, i), grid, i);
  });
  if (least.value > negligible) return;
  const measure = ["length", "area", "volume"][patch.degrees.length - 1];
  throw geometryError(
    `patch ${index} has no ${measure} in the knot span round parameters ${formatPoint(least.parameters)}, at ` +
      `${formatPoint(evaluatePatch(patch, least.parameters).position)}; look for repeated or aligned control points`,
  );
}

/** Refuses patches that fold over or have empty spans, and returns warnings about lesser faults. */
export function checkJacobians(patches: Patch[]): string[] {
  const warnings = patches.flatMap((patch, index) => {
    checkNoEmptySpan(patch, index);
    const { folded, min, vanishes, worst } = jacobianQuality(patch, patches.length);
    const place = `near ${formatPoint(worst.position)}, at parameters ${formatPoint(worst.parameters)}`;
    if (folded > NEGLIGIBLE_FOLD) {
      throw geometryError(
        `patch ${index} folds over itself ${place}: its Jacobian has the wrong sign on ${(100 * folded).toPrecision(2)}% ` +
          "of it; check the order of its control points (the first direction runs fastest) or move them",
      );
    }
    if (vanishes === "interior" && min < 0)
      return [`Patch ${index} folds over itself ${place}, but on a negligible part of it.`];
    if (vanishes === "interior")
      return [`The Jacobian of patch ${index} vanishes inside it ${place}; expect less accuracy there.`];
    return [];
  });
  return abridged(warnings);
}
