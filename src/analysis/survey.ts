import { compile } from "../expression/emit-javascript.ts";
import { forEachSlab, lengthAt, orientedJacobian, spanRule } from "../geometry/measure.ts";
import type { Domain } from "../geometry/types.ts";
import { product } from "../geometry/vector.ts";
import type { Model } from "../problem/model.ts";
import { gaussLegendre } from "../spline/gauss.ts";

/** What one pass over the domain shows of it and of the initial data. */
export interface Survey {
  /** A point of the domain near its middle. */
  middle: number[];
  /** Per parametric direction, the greatest length that a unit of the parameter covers. */
  stretches: number[];
  /** Per species. Points where the data are not finite are left out. */
  mean: number[];
  sizes: number[];
  /** The states at which a species is least or greatest. */
  extremes: number[][];
}

const POINTS = 2 ** 14;

export function survey(model: Model, domain: Domain): Survey {
  const initial = compile(model.species.map((species) => species.initial));
  const centre = domain.bounds.min.map((low, axis) => (low + domain.bounds.max[axis]) / 2);
  const stretches = new Array<number>(domain.dimension).fill(0);
  const mean = model.species.map(() => 0);
  const [lowest, highest]: number[][][] = [[], []];
  let [middle, nearest, measure, point] = [centre, Infinity, 0, 0];

  const rule = gaussLegendre(3);
  for (const patch of domain.patches) {
    const coarse = product(patch.degrees.map((_, k) => spanRule(patch, k, rule).points.length));
    const parts = Math.max(1, Math.floor((POINTS / domain.patches.length / coarse) ** (1 / domain.dimension)));
    // An odd count puts a point at the middle of each span.
    const rules = patch.degrees.map((_, k) => spanRule(patch, k, rule, parts | 1));
    forEachSlab(patch, rules, (samples, weights) => {
      const jacobian = orientedJacobian(samples);
      weights.forEach((weight, q) => {
        const position = samples.position.map((coordinates) => coordinates[q]);
        const distance = Math.hypot(...position.map((value, axis) => value - centre[axis]));
        if (distance < nearest) [middle, nearest] = [position, distance];
        samples.tangents.forEach((tangent, k) => (stretches[k] = Math.max(stretches[k], lengthAt(tangent, q))));

        const values: number[] = [];
        initial({ position, parameters: model.parameters, point: point++ }, values);
        const share = weight * lengthAt(jacobian, q);
        if (!(share > 0) || !values.every(Number.isFinite)) return;
        measure += share;
        values.forEach((value, i) => {
          mean[i] += (value - mean[i]) * (share / measure);
          if (!(lowest[i]?.[i] <= value)) lowest[i] = values;
          if (!(highest[i]?.[i] >= value)) highest[i] = values;
        });
      });
    });
  }
  const sizes = mean.map((_, i) => Math.max(-lowest[i]?.[i], highest[i]?.[i]) || 1);
  return { middle, stretches, mean, sizes, extremes: [...lowest, ...highest] };
}
