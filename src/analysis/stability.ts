import { evaluate } from "../expression/evaluate.ts";
import type { Scope } from "../expression/tree.ts";
import type { Domain } from "../geometry/types.ts";
import type { Model } from "../problem/model.ts";
import { analyseWaves, type FastestWave } from "./dispersion.ts";
import { type Complex, eigenvalues, modulus } from "./eigenvalues.ts";
import { dot } from "../geometry/vector.ts";
import { singularPairs } from "./least-squares.ts";
import { type Root, scalesAt, type SteadyProblem } from "./steady-states.ts";
import type { Pattern, SteadyState } from "./types.ts";

export interface Setting extends SteadyProblem {
  model: Model;
  domain: Domain;
  /** The position, time and parameters at which terms are frozen. */
  scope: Scope;
  stretches: number[];
}

/** The relative error allowed in the shortest wave that matters. */
const WAVE_ERROR = 0.01;

/** Without the zero eigenvalue that each conserved sum brings. */
function leadingEigenvalue(values: Complex[], conserved: number): Complex | undefined {
  const kept = values.toSorted((a, b) => modulus(a) - modulus(b)).slice(conserved);
  return kept.sort((a, b) => b.re - a.re).at(0);
}

function uniformStability(setting: Setting, values: number[], spectrum: Complex[]): SteadyState["stability"] {
  const { kinetics, conserved } = setting;
  const growth = leadingEigenvalue(spectrum, conserved.length)?.re;
  if (growth === undefined) return "marginal";
  // A multiple root is found only roughly, so the sign must survive a small move.
  const doubts = scalesAt(setting, values).map((scale, j) => {
    const moved = kinetics.jacobian(values.with(j, values[j] + 1e-7 * scale));
    if (!moved.flat().every(Number.isFinite)) return 0;
    return Math.abs(leadingEigenvalue(eigenvalues(moved), conserved.length)!.re - growth);
  });
  if (Math.abs(growth) <= Math.max(...doubts, 1e-13 * Math.max(...spectrum.map(modulus)))) return "marginal";
  return growth > 0 ? "unstable" : "stable";
}

/** The species' diffusions along each principal axis of each matrix, or just themselves if all are scalars. */
function directedDiffusions({ model, scope }: Setting, species: number[]): { direction?: number[]; along: number[] }[] {
  const at = { ...scope, species };
  const diffusions = model.species.map(({ diffusion }) =>
    Array.isArray(diffusion) ? diffusion.map((row) => row.map((d) => evaluate(d, at))) : evaluate(diffusion, at),
  );
  const axes = diffusions.flatMap((d) => (Array.isArray(d) ? singularPairs(d).map(({ vector }) => vector) : []));
  const distinct = axes.filter((axis, i) => !axes.slice(0, i).some((other) => Math.abs(dot(axis, other)) > 1 - 1e-9));
  if (distinct.length === 0) return [{ along: diffusions as number[] }];
  return distinct.map((direction) => {
    const along = (matrix: number[][]) => {
      const value = matrix.reduce((sum, row, i) => sum + direction[i] * dot(row, direction), 0);
      return Math.abs(value) < 1e-14 * Math.max(...matrix.flat()) ? 0 : value;
    };
    return { direction, along: diffusions.map((d) => (Array.isArray(d) ? along(d) : d)) };
  });
}

/**
 * Splines of degree p on elements of size h miss a wave by about sqrt(2) (kh / (2 pi - kh))^(p + 1). The mesh must
 * carry every wave that grows, and the second harmonic that the nonlinear terms add to the fastest.
 */
function meshFor({ model, domain, stretches }: Setting, waves: FastestWave[]): Pick<Pattern, "mesh" | "resolved"> {
  const shortest = Math.max(...waves.flatMap(({ wavenumber, band }) => [2 * wavenumber, band.to ?? 0]));
  const degree = model.mesh.degrees.map((p, k) => Math.max(p, ...domain.patches.map(({ degrees }) => degrees[k])));
  const elements = degree.map((p, k) => {
    const ratio = (WAVE_ERROR / Math.SQRT2) ** (1 / (p + 1));
    return Math.ceil((stretches[k] * shortest * (1 + ratio)) / (2 * Math.PI * ratio));
  });
  return { mesh: { degree, elements }, resolved: elements.every((count, k) => count <= model.mesh.elements[k]) };
}

export function analyseState(setting: Setting, { values, family }: Root): SteadyState {
  const notes = family ? ["This is one of a continuum of steady states. The others may behave differently."] : [];
  const state: SteadyState = { values, family, eigenvalues: [], stability: "marginal", instability: "none", notes };
  const jacobian = setting.kinetics.jacobian(values);
  if (!jacobian.flat().every(Number.isFinite)) {
    notes.push("The reaction has no finite derivative here, so linear analysis says nothing.");
    return state;
  }
  state.eigenvalues = eigenvalues(jacobian);
  state.stability = uniformStability(setting, values, state.eigenvalues);
  if (state.stability === "unstable") state.instability = state.eigenvalues[0].im === 0 ? "uniform" : "hopf";

  const directed = directedDiffusions(setting, values);
  if (!directed.every(({ along }) => along.every((d) => d >= 0 && Number.isFinite(d)))) {
    notes.push("A diffusion is negative or not finite at this state, so it has no dispersion relation.");
    return state;
  }
  const { min, max } = setting.domain.bounds;
  const longest = Math.PI / Math.hypot(...min.map((low, axis) => max[axis] - low));
  const results = directed.map(({ direction, along }) => ({ direction, ...analyseWaves(jacobian, along, longest) }));
  const waves = results.flatMap(({ fastest }) => fastest ?? []);
  const { dispersion, fastest, direction } = results.reduce((best, next) =>
    (next.fastest?.growth ?? 0) > (1 + 1e-9) * (best.fastest?.growth ?? 0) ? next : best,
  );
  state.dispersion = dispersion;
  const unbounded = results.some((result) => result.unbounded);
  if (unbounded) {
    notes.push("Waves grow however short they are, because a species does not diffuse. No mesh resolves them all.");
  }
  if (state.instability === "none" && (fastest || unbounded)) {
    state.instability = (fastest?.frequency ?? dispersion.frequency.at(-1)) ? "wave" : "turing";
  }
  if (fastest) {
    state.pattern = { ...fastest, direction, ...meshFor(setting, waves) };
    state.pattern.resolved &&= !unbounded;
    if (waves.every(({ band }) => (band.to ?? Infinity) < longest)) {
      notes.push("The domain is smaller than half of any wave that grows, so it is unlikely to hold a pattern.");
    }
  }
  return state;
}
