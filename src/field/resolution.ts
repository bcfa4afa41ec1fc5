import { evaluate } from "../expression/evaluate.ts";
import { reads } from "../expression/inspect.ts";
import { sideGrid } from "../geometry/sides.ts";
import { estimateSpace } from "../geometry/space.ts";
import { range } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { difference, expressionOnPatches } from "./difference.ts";
import { elementBreaks, elementCount } from "./grid.ts";
import { type Integrand, quadratureNorms } from "./integrals.ts";
import { type Roughness, roughnessOf } from "./roughness.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Unresolved {
  species: string;
  /** The L2 error due to the mesh, roughly, as a part of the field's deviation from its mean. */
  estimate: number;
  message: string;
  /** One that should be fine enough. */
  mesh: { degree: number[]; elements: number[] };
}

interface Finding {
  estimate: number;
  elements: number[];
}

/** The estimate past which a solution is reported. It is low because a growing pattern magnifies errors some tenfold. */
const WORST_SOLUTION = 0.005;
/** The estimate that a suggested mesh aims at. */
const AIM = 3e-4;
/** Radians per element. Shorter waves show only as their aliases, so a field that reads this is finer than it looks. */
const ALIASED = 2.2;
/** Looser, so that initial data may have a jump: no mesh resolves one, and diffusion soon smooths it. */
const WORST_INITIAL = 0.2;
/** What many steps in single precision can leave on a field, as a part of its size. */
const ROUNDING = 2e-5;

/** The error of the best spline to a wave of this many radians per element, which is the size of its first alias. */
function waveError(wavenumber: number, degree: number): number {
  return (wavenumber / (2 * Math.PI - wavenumber)) ** (degree + 1);
}

function wavenumberFor(error: number, degree: number): number {
  return (2 * Math.PI) / (1 + error ** (-1 / (degree + 1)));
}

function initialData({ space, model, parameters }: Snapshot, species: number): Integrand[] {
  return expressionOnPatches(space.domain, model.species[species].initial, 0, parameters);
}

/** The largest value of the initial data and the root mean square of its random part, from a few points. */
function surveyInitial(snapshot: Snapshot, species: number): { size: number; noise: number } {
  const { dimension, patches } = snapshot.space.domain;
  const count = Math.ceil((2000 / patches.length) ** (1 / dimension));
  const grid = range(dimension).map(() => Float64Array.from(range(count), (i) => (i + 0.5) / count));
  const pairs = initialData(snapshot, species).flatMap((data) => {
    const again = data.onGrid(grid);
    return Array.from(data.onGrid(grid), (value, i) => [value, again[i]]);
  });
  const size = pairs.reduce((largest, [value]) => Math.max(largest, Math.abs(value) || 0), 0);
  return { size, noise: Math.sqrt(pairs.reduce((sum, [a, b]) => sum + ((a - b) ** 2 || 0), 0) / (2 * pairs.length)) };
}

/** How long the slowest diffusion takes to smooth noise at the scale of an element. */
function smoothingTime({ space, model, time, parameters }: Snapshot, means: number[]): number {
  const { bounds, measure, dimension } = space.domain;
  const scope = { position: bounds.min.map((min, c) => (min + bounds.max[c]) / 2), time, parameters, species: means };
  const coefficients = model.species
    .flatMap(({ diffusion }) => (Array.isArray(diffusion) ? diffusion.map((row, k) => row[k]) : [diffusion]))
    .map((coefficient) => evaluate(coefficient, scope))
    .filter((value) => value > 0);
  const elementSize = (measure / elementCount(elementBreaks(space))) ** (1 / dimension);
  return coefficients.length ? (2 * elementSize ** 2) / Math.min(...coefficients) : Infinity;
}

/** How far the field is from the initial data on the sides that have a Dirichlet condition. */
function dirichletMismatch({ space, model }: Snapshot, species: number, errors: Integrand[]): number {
  const { conditions, sideConditions } = model.species[species];
  let mismatch = 0;
  sideConditions.forEach((sides, patch) =>
    sides.forEach((indices, side) => {
      if (!indices.some((index) => conditions[index].kind === "dirichlet")) return;
      for (const point of sideGrid(space.domain.dimension, side, () => range(17).map((i) => i / 16))) {
        mismatch = Math.max(mismatch, Math.abs(errors[patch].at(point)) || 0);
      }
    }),
  );
  return mismatch;
}

/** Compares a field with the expression that it was projected from, which also finds a feature that was lost whole. */
function judgeInitial(
  snapshot: Snapshot,
  species: number,
  { deviation, directions }: Roughness,
  floor: number,
  noisy: boolean,
): Finding | undefined {
  const { space, model } = snapshot;
  if (!reads(model.species[species].initial, "coordinate")) return undefined;
  const norms = (functions: Integrand[]) => {
    const { l2, linf } = quadratureNorms(space.domain, elementBreaks(space), 2, functions);
    return { square: l2 ** 2 / space.domain.measure, linf };
  };
  const data = initialData(snapshot, species);
  const errors = difference(snapshot.patchFields(snapshot.species[species]), data);
  const { square, linf } = norms(errors);
  // Two draws of the noise differ by more than one draw differs from the projection of another.
  const lost = Math.max(0, square - (noisy ? 1.25 * norms(difference(data, data)).square : 0));
  const estimate = Math.sqrt(lost / (lost + deviation ** 2));
  const worst = directions.some(({ wavenumber }) => wavenumber > ALIASED) ? WORST_INITIAL / 4 : WORST_INITIAL;
  if (!(estimate > worst && linf > 10 * floor)) return undefined;
  // Boundary values that contradict the initial data make a layer that no mesh resolves, but that widens at once.
  if (dirichletMismatch(snapshot, species, errors) > 0.8 * linf) return undefined;
  const elements = space.degrees.map((_, k) => Math.max(...space.patches.map(({ axes }) => axes[k].elements)));
  return { estimate, elements: elements.map((count) => count * (estimate > 1.5 * WORST_INITIAL ? 4 : 3)) };
}

function judgeSolution(
  { space, model }: Snapshot,
  { mean, deviation, directions }: Roughness,
  floor: number,
): Finding | undefined {
  const errors = directions.map(({ wavenumber }, k) => waveError(wavenumber, space.degrees[k]));
  const estimate = Math.min(1, Math.hypot(...errors));
  const isRipple = deviation < 0.05 * Math.abs(mean) && directions.every(({ spread }) => spread > 0.25);
  if (!(estimate > WORST_SOLUTION && deviation > floor) || isRipple) return undefined;
  const elements = directions.map(({ wavenumber, patch }, k) => {
    const factor = ((wavenumber > ALIASED ? 2 : 1) * wavenumber) / wavenumberFor(AIM, Math.max(2, space.degrees[k]));
    const refined = space.patches[patch].axes[k].elements * Math.max(1.5, factor);
    return errors[k] > AIM ? 4 * Math.ceil(refined / 4) : model.mesh.elements[k];
  });
  return { estimate, elements };
}

/** The mesh that a finding asks for, as far as the limits allow. */
function suggestMesh({ space, species }: Snapshot, wanted: number[]): Unresolved["mesh"] {
  const degree = space.degrees.map((value) => Math.max(2, value));
  let elements = wanted.map((count) => Math.min(count, LIMITS.elements));
  const tooLarge = () => estimateSpace(space.domain, degree, elements).localSize * species.length > LIMITS.unknowns;
  while (tooLarge() && elements.some((count) => count > 1))
    elements = elements.map((count) => Math.max(1, Math.floor(0.95 * count)));
  return { degree, elements };
}

function describe(species: string, estimate: number, mesh: Unresolved["mesh"], time: number | undefined): string {
  const list = (values: number[]) => (new Set(values).size === 1 ? values[0] : `[${values.join(", ")}]`);
  const subject =
    time === undefined ? `the initial data of "${species}"` : `"${species}" at t = ${Number(time.toPrecision(6))}`;
  const cure = `Try "mesh": { "degree": ${list(mesh.degree)}, "elements": ${list(mesh.elements)} }`;
  const share = `about ${Number((100 * estimate).toPrecision(estimate < 0.1 ? 1 : 2))}% of its variation is too fine for the elements`;
  return `the mesh does not resolve ${subject}: ${share}, so the result may be wrong. ${cure}`;
}

/**
 * Finds the species that the mesh resolves worst, if that is bad enough to report. Noise is not reported, whether it
 * comes from rounding or was put in to seed a pattern. `isInitial` says that the fields are still the problem's own
 * initial data.
 */
export function checkResolution(snapshot: Snapshot, isInitial: boolean = snapshot.time === 0): Unresolved | undefined {
  const { space, species, time } = snapshot;
  const fields = species.map((name) => roughnessOf(space, snapshot.coefficients(name)));
  const surveys = species.map((_, i) => surveyInitial(snapshot, i));
  const sizes = fields.map(({ mean, deviation }, i) => Math.max(Math.abs(mean) + deviation, surveys[i].size));
  const isSeed = surveys.some(({ noise }, i) => noise > 0 && fields[i].deviation < 10 * noise);
  if (
    !isInitial &&
    isSeed &&
    time <
      smoothingTime(
        snapshot,
        fields.map(({ mean }) => mean),
      )
  )
    return undefined;

  const [worst] = fields
    .flatMap((field, i) => {
      // A species that starts at 0 has no scale of its own, and may hold only what the others' rounding feeds it.
      const floor = ROUNDING * Math.max(sizes[i], surveys[i].size ? 0 : 0.01 * Math.max(...sizes));
      const finding = isInitial
        ? judgeInitial(snapshot, i, field, floor, surveys[i].noise > 0)
        : judgeSolution(snapshot, field, floor);
      return finding ? [{ ...finding, name: species[i] }] : [];
    })
    .sort((a, b) => b.estimate - a.estimate);
  if (!worst) return undefined;
  const mesh = suggestMesh(snapshot, worst.elements);
  return {
    species: worst.name,
    estimate: worst.estimate,
    message: describe(worst.name, worst.estimate, mesh, isInitial ? undefined : time),
    mesh,
  };
}
