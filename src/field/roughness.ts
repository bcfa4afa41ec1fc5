import type { Axis, Space } from "../geometry/types.ts";
import { product, range } from "../geometry/vector.ts";
import { type BandMatrix, bandMatrixFrom, collocationMatrix } from "../spline/band-matrix.ts";
import { compositeRule, type QuadratureRule } from "../spline/gauss.ts";
import { integrate } from "./integrals.ts";
import { applyTensor, patchFields } from "./patch-field.ts";

/** How fast a field varies from one element to the next. */
export interface Roughness {
  mean: number;
  /** The root mean square of the field less its mean. */
  deviation: number;
  directions: {
    /** Radians per element, from 0 to about pi, of the wave whose derivative would jump as much as the field's. */
    wavenumber: number;
    /** From 0 to 1: about 0.6 for noise, and small where the jumps are all in one place. */
    spread: number;
    /** The patch with most of the jumps. */
    patch: number;
  }[];
}

/** A quarter of the way into an element, even the shortest wave has its mean square, whatever the degree. */
function quarterRule({ breaks }: Axis): QuadratureRule {
  return compositeRule(breaks, { points: Float64Array.of(0.25), weights: Float64Array.of(1) });
}

/**
 * h^p times the jump of the p-th derivative at each simple knot, which on uniform knots is the (p + 1)-th difference of
 * the coefficients. A repeated knot is left out: the geometry's parametrisation is rough there, and so is any field.
 */
function jumpOperator({ degree, knots, breaks, first, elements, size }: Axis): {
  matrix: BandMatrix;
  rule: QuadratureRule;
} {
  const knot = (index: number) => (index < 0 ? 2 * knots[0] - knots[1] : knots[index]);
  const simple = range(elements).filter((e) => knot(first[e] + degree - 1) < breaks[e]);
  const lengths = simple.map((e) =>
    [knot(first[e] + degree - 1), breaks[e + 1]].map((end) => Math.abs(end - breaks[e])),
  );
  const matrix = bandMatrixFrom(simple.length, size, (add) => {
    simple.forEach((e, row) => {
      const at = first[e] + degree;
      const h = 2 / (1 / lengths[row][0] + 1 / lengths[row][1]);
      for (let j = at - degree - 1; j <= at; j++) {
        const gaps = range(degree + 2, j).map((l) => (l === at ? 1 : (knot(at) - knot(l)) / h));
        add(row, (j + size) % size, (product(range(degree, 1)) * (knot(j + degree + 1) - knot(j))) / h / product(gaps));
      }
    });
  });
  const weights = Float64Array.from(lengths, ([before, after]) => (before + after) / 2);
  return { matrix, rule: { points: Float64Array.from(simple, (e) => breaks[e]), weights } };
}

/** The integrals of 1, f, |f| and f^2, given W f on a rule's points. */
function moments(space: Space, patch: number, rules: QuadratureRule[], weighted: Float64Array): number[] {
  let [measure, sum, absolute, squares, next] = [0, 0, 0, 0, 0];
  integrate(space.domain.patches[patch], rules, (measures, _, { weight }) => {
    for (let i = 0; i < measures.length; i++) {
      const value = weighted[next++] / weight[i];
      measure += measures[i];
      sum += measures[i] * value;
      absolute += measures[i] * Math.abs(value);
      squares += measures[i] * value * value;
    }
  });
  return [measure, sum, absolute, squares];
}

function total(byPatch: number[][]): number[] {
  return byPatch.reduce((sums, terms) => sums.map((sum, i) => sum + terms[i]));
}

export function roughnessOf(space: Space, coefficients: Float64Array): Roughness {
  // The weights have jumps of their own, which a constant field must not inherit.
  const level = coefficients.reduce((sum, value) => sum + value) / coefficients.length;
  const fields = patchFields(
    space,
    coefficients.map((value) => value - level),
  );
  const rules = fields.map(({ axes }) => axes.map(quarterRule));
  const samplers = fields.map(({ axes }, p) => axes.map((axis, k) => collocationMatrix(axis, rules[p][k].points)));
  const [measure, sum, , squares] = total(
    fields.map(({ numerator }, p) => moments(space, p, rules[p], applyTensor(samplers[p], numerator))),
  );
  const deviation = Math.sqrt(Math.max(0, squares / measure - (sum / measure) ** 2));

  const directions = space.degrees.map((degree, k) => {
    const byPatch = fields.map(({ axes, numerator }, p) => {
      const { matrix, rule } = jumpOperator(axes[k]);
      return matrix.rows
        ? moments(space, p, rules[p].with(k, rule), applyTensor(samplers[p].with(k, matrix), numerator))
        : [0, 0, 0, 0];
    });
    const [covered, , absolute, jumps] = total(byPatch);
    const wavenumber = jumps > 0 ? (Math.sqrt(jumps / covered) / deviation) ** (1 / (degree + 1)) : 0;
    const patch = byPatch.reduce((worst, terms, p) => (terms[3] > byPatch[worst][3] ? p : worst), 0);
    return {
      wavenumber: Math.min(Math.PI, wavenumber),
      spread: jumps > 0 ? absolute ** 2 / (jumps * covered) : 0,
      patch,
    };
  });
  return { mean: level + sum / measure, deviation, directions };
}
