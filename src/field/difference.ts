import { InputError } from "../errors.ts";
import { compile } from "../expression/emit-javascript.ts";
import type { Expression } from "../expression/tree.ts";
import { evaluatePatch, sampleGeometry } from "../geometry/evaluate.ts";
import type { Domain, Patch, Space } from "../geometry/types.ts";
import { extremes } from "./extremes.ts";
import { elementBreaks, type Grid } from "./grid.ts";
import { type Integrand, type Norms, quadratureNorms } from "./integrals.ts";

/** An expression of position and time, on each patch. `random()` is drawn afresh for every grid. */
export function expressionOnPatches(
  domain: Domain,
  expression: Expression,
  time: number,
  parameters: number[],
): Integrand[] {
  const evaluate = compile([expression]);
  const result = new Float64Array(1);
  const scope = { position: new Float64Array(3), time, parameters, point: 0 };
  return domain.patches.map((patch) => ({
    at(point) {
      scope.position.set(evaluatePatch(patch, point).position);
      evaluate(scope, result);
      return result[0];
    },
    onGrid(grid, position = sampleGeometry(patch, [...grid]).position) {
      const values = new Float64Array(position[0].length);
      for (let i = 0; i < values.length; i++) {
        for (let c = 0; c < position.length; c++) scope.position[c] = position[c][i];
        scope.point++;
        evaluate(scope, result);
        values[i] = result[0];
      }
      return values;
    },
  }));
}

export function difference(minuends: readonly Integrand[], subtrahends: readonly Integrand[]): Integrand[] {
  return minuends.map((minuend, patch) => ({
    at: (point) => minuend.at(point) - subtrahends[patch].at(point),
    onGrid(grid, position) {
      const values = minuend.onGrid(grid, position);
      const others = subtrahends[patch].onGrid(grid, position);
      for (let i = 0; i < values.length; i++) values[i] -= others[i];
      return values;
    },
  }));
}

function samePatch(a: Patch, b: Patch): boolean {
  const lists = ({ knots, points, weights }: Patch) => [points, weights, ...knots];
  const [ours, theirs] = [lists(a), lists(b)];
  const same = (list: Float64Array, k: number): boolean => {
    const rounding = 1e-12 * list.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
    return list.length === theirs[k].length && list.every((x, i) => Math.abs(x - theirs[k][i]) <= rounding);
  };
  return ours.length === theirs.length && ours.every(same);
}

/** The breaks of the coarsest mesh that refines all of these. */
function commonBreaks(spaces: readonly Space[]): Grid[] {
  const { patches } = spaces[0].domain;
  for (const { domain } of spaces.slice(1)) {
    if (domain.patches.length === patches.length && patches.every((patch, p) => samePatch(patch, domain.patches[p])))
      continue;
    throw new InputError("these snapshots are of different geometries; only their meshes may differ");
  }
  const all = spaces.map(elementBreaks);
  return all[0].map((grid, patch) =>
    grid.map((_, k) => {
      const merged = Float64Array.from(all.flatMap((breaks) => [...breaks[patch][k]])).sort();
      return merged.filter((value, i) => i === 0 || value - merged[i - 1] > 1e-13);
    }),
  );
}

/** The norms of a function made from fields of these spaces. */
export function normsOver(spaces: readonly Space[], functions: readonly Integrand[]): Norms {
  const breaks = commonBreaks(spaces);
  const degree = Math.max(...spaces.flatMap(({ degrees }) => degrees));
  // At only degree + 1 Gauss points an error is superconvergent, and would look too small.
  const norms = quadratureNorms(spaces[0].domain, breaks, degree + 2, functions);
  const [min, max] = extremes(functions, breaks, degree);
  return { ...norms, linf: Math.max(norms.linf, -min, max) };
}
