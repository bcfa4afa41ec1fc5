import type { GeometrySamples } from "../geometry/evaluate.ts";
import { forEachSlab, lengthAt, orientedJacobian } from "../geometry/measure.ts";
import type { Domain, Patch, Space } from "../geometry/types.ts";
import { applyAlong, collocationMatrix, transpose } from "../spline/band-matrix.ts";
import { compositeRule, gaussLegendre, type QuadratureRule } from "../spline/gauss.ts";
import type { PatchFunction } from "./extremes.ts";
import { elementBreaks, elementCount, type Grid, pointCount } from "./grid.ts";

export interface Norms {
  l1: number;
  l2: number;
  /** The greatest absolute value. */
  linf: number;
}

/** A function that can use the physical points of a grid where the caller has them already. */
export interface Integrand extends PatchFunction {
  onGrid(grid: Grid, position?: Float64Array[]): Float64Array;
}

/** A mesh gets more Gauss points than it needs for as long as it stays under this many in all. */
const SPARE_POINTS = 20_000;

/** By patch and direction. On a coarse mesh the Jacobian is far from a polynomial, and more points cost little. */
function gaussRules(breaks: readonly Grid[], least: number, most = 16): QuadratureRule[][] {
  const affordable = Math.floor((SPARE_POINTS / elementCount(breaks)) ** (1 / breaks[0].length));
  const rule = gaussLegendre(Math.max(least, Math.min(most, affordable)));
  return breaks.map((grid) => grid.map((line) => compositeRule(line, rule)));
}

/** Visits a rule slab by slab. `measures` are its weights times the Jacobian. */
export function integrate(
  patch: Patch,
  rules: QuadratureRule[],
  visit: (measures: Float64Array, grid: Grid, samples: GeometrySamples) => void,
): void {
  forEachSlab(patch, rules, (samples, weights, grid) => {
    const jacobian = orientedJacobian(samples);
    const measures = new Float64Array(weights.length);
    for (let i = 0; i < weights.length; i++) measures[i] = weights[i] * lengthAt(jacobian, i);
    visit(measures, grid, samples);
  });
}

/** The integrals of N_i / W over one patch. */
function patchIntegrals(space: Space, patch: number, rules: QuadratureRule[]): Float64Array {
  const { axes, size } = space.patches[patch];
  const gathers = axes.map((axis, k) => transpose(collocationMatrix(axis, rules[k].points)));
  const last = axes.length - 1;
  const across = size / axes[last].size;
  const layers = new Float64Array(across * rules[last].points.length);
  let filled = 0;
  integrate(space.domain.patches[patch], rules, (measures, grid, { weight }) => {
    let values = measures;
    for (let i = 0; i < values.length; i++) values[i] /= weight[i];
    const shape = grid.map(({ length }) => length);
    for (let k = 0; k < last; k++) {
      const gathered = new Float64Array((values.length / shape[k]) * axes[k].size);
      applyAlong(gathers[k], k, shape, values, gathered);
      [shape[k], values] = [axes[k].size, gathered];
    }
    layers.set(values, filled);
    filled += across * pointCount(grid.slice(last));
  });
  const integrals = new Float64Array(size);
  applyAlong(gathers[last], 1, [across, rules[last].points.length], layers, integrals);
  return integrals;
}

const integralsBySpace = new WeakMap<Space, Float64Array>();

/** The integral of each global function, so that a field's integral is one dot product. */
export function basisIntegrals(space: Space): Float64Array {
  const known = integralsBySpace.get(space);
  if (known) return known;
  const integrals = new Float64Array(space.dofs);
  const degree = Math.max(...space.degrees);
  const breaks = elementBreaks(space);
  // On a box the integrand is a polynomial of the degree itself.
  const rulesByPatch = space.domain.box ? gaussRules(breaks, (degree >> 1) + 1, 0) : gaussRules(breaks, degree + 1);
  rulesByPatch.forEach((rules, patch) => {
    const { offset } = space.patches[patch];
    patchIntegrals(space, patch, rules).forEach((integral, i) => {
      integrals[space.numbering[offset + i]] += space.weights[offset + i] * integral;
    });
  });
  integralsBySpace.set(space, integrals);
  return integrals;
}

/**
 * Norms of a function that is smooth between the breaks; `linf` is over the Gauss points alone. There are at least
 * `points` of those to an element and direction.
 */
export function quadratureNorms(
  domain: Domain,
  breaks: readonly Grid[],
  points: number,
  functions: readonly Integrand[],
): Norms {
  let [l1, squares, linf] = [0, 0, 0];
  gaussRules(breaks, points).forEach((rules, patch) => {
    integrate(domain.patches[patch], rules, (measures, grid, { position }) => {
      const values = functions[patch].onGrid(grid, position);
      let [sum, sumOfSquares, largest] = [0, 0, 0];
      for (let i = 0; i < values.length; i++) {
        const size = Math.abs(values[i]);
        sum += measures[i] * size;
        sumOfSquares += measures[i] * size * size;
        if (size > largest) largest = size;
      }
      [l1, squares, linf] = [l1 + sum, squares + sumOfSquares, Math.max(linf, largest)];
    });
  });
  return { l1, l2: Math.sqrt(squares), linf };
}
