import { compositeRule, gaussLegendre, type QuadratureRule } from "../spline/gauss.ts";
import { distinctKnots } from "../spline/knots.ts";
import { type GeometrySamples, sampleGeometry } from "./evaluate.ts";
import { netShape } from "./patch.ts";
import { sideIndices, tangentialDirections } from "./sides.ts";
import type { Patch } from "./types.ts";
import { product } from "./vector.ts";

const SLAB_POINTS = 2 ** 15;
/** Quadrature is refined no further than this many points over all patches. */
const POINT_BUDGET = 2 ** 21;

/**
 * The oriented element of measure at each point, by component: det J where the patch fills its space, and otherwise the
 * tangent of a curve or the normal of a surface. Its length is the Jacobian.
 */
export function orientedJacobian({ tangents }: GeometrySamples): Float64Array[] {
  const [u, v, w] = tangents;
  if (!v) return u;
  const minor = (a: number, b: number): Float64Array => {
    const result = new Float64Array(u[0].length);
    for (let i = 0; i < result.length; i++) result[i] = u[a][i] * v[b][i] - u[b][i] * v[a][i];
    return result;
  };
  if (u.length === 2) return [minor(0, 1)];
  const normal = [minor(1, 2), minor(2, 0), minor(0, 1)];
  if (!w) return normal;
  const [x, y, z] = normal;
  for (let i = 0; i < x.length; i++) x[i] = x[i] * w[0][i] + y[i] * w[1][i] + z[i] * w[2][i];
  return [x];
}

export function lengthAt(components: Float64Array[], point: number): number {
  let sum = 0;
  for (let c = 0; c < components.length; c++) sum += components[c][point] ** 2;
  return Math.sqrt(sum);
}

/** A rule on [0, 1] repeated on equal parts of every knot span along a direction. */
export function spanRule(patch: Patch, direction: number, rule: QuadratureRule, parts = 1): QuadratureRule {
  const breaks = distinctKnots(patch.knots[direction], patch.degrees[direction]);
  const starts = breaks
    .slice(0, -1)
    .flatMap((start, span) =>
      Array.from({ length: parts }, (_, part) => start + (part * (breaks[span + 1] - start)) / parts),
    );
  return compositeRule(Float64Array.from([...starts, breaks.at(-1)!]), rule);
}

/** Visits a tensor rule in slabs of bounded size, cut along its last direction. */
export function forEachSlab(
  patch: Patch,
  rules: QuadratureRule[],
  visit: (samples: GeometrySamples, weights: Float64Array, parameters: Float64Array[]) => void,
): void {
  const last = rules.at(-1)!;
  const others = rules.slice(0, -1);
  const step = Math.ceil(SLAB_POINTS / product(others.map(({ points }) => points.length)));
  for (let start = 0; start < last.points.length; start += step) {
    const cut = {
      points: last.points.subarray(start, start + step),
      weights: last.weights.subarray(start, start + step),
    };
    const slab = [...others, cut];
    const parameters = slab.map(({ points }) => points);
    visit(sampleGeometry(patch, parameters), slab.map(({ weights }) => weights).reduce(outerProduct), parameters);
  }
}

function outerProduct(fast: Float64Array, slow: Float64Array): Float64Array {
  const result = new Float64Array(fast.length * slow.length);
  for (let j = 0; j < slow.length; j++) {
    for (let i = 0; i < fast.length; i++) result[j * fast.length + i] = fast[i] * slow[j];
  }
  return result;
}

/** Length, area or volume, by Gauss rules that grow until two agree or the next would pass `budget` points. */
function patchMeasure(patch: Patch, budget: number): number {
  let previous = NaN;
  for (let level = 0; ; level++) {
    const rules = patch.degrees.map((degree, k) =>
      spanRule(patch, k, gaussLegendre(degree + 1 + 2 * Math.min(level, 4)), 2 ** Math.max(0, level - 4)),
    );
    if (level > 0 && product(rules.map(({ points }) => points.length)) > budget) return previous;
    let measure = 0;
    forEachSlab(patch, rules, (samples, weights) => {
      const jacobian = orientedJacobian(samples);
      for (let i = 0; i < weights.length; i++) measure += weights[i] * lengthAt(jacobian, i);
    });
    if (Math.abs(measure - previous) <= 1e-11 * measure) return measure;
    previous = measure;
  }
}

export function patchMeasures(patches: Patch[]): number[] {
  return patches.map((patch) => patchMeasure(patch, POINT_BUDGET / patches.length));
}

/** The length of an edge or the area of a face. The end of a curve counts as 1. */
export function sideMeasure(patch: Patch, side: number): number {
  const directions = tangentialDirections(patch.degrees.length, side);
  if (directions.length === 0) return 1;
  const { physicalDimension } = patch;
  const indices = sideIndices(netShape(patch), side);
  const face: Patch = {
    degrees: directions.map((k) => patch.degrees[k]),
    knots: directions.map((k) => patch.knots[k]),
    physicalDimension,
    points: Float64Array.from(
      { length: indices.length * physicalDimension },
      (_, i) => patch.points[indices[Math.floor(i / physicalDimension)] * physicalDimension + (i % physicalDimension)],
    ),
    weights: Float64Array.from(indices, (index) => patch.weights[index]),
  };
  return patchMeasure(face, SLAB_POINTS);
}
