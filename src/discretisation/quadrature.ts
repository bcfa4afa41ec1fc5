import type { Axis, Space } from "../geometry/types.ts";
import { product } from "../geometry/vector.ts";
import { basisFunctions } from "../spline/basis.ts";
import { compositeRule, gaussLegendre } from "../spline/gauss.ts";

/** Gauss points along one direction of a patch, and the B-splines there. */
export interface AxisRule {
  axis: Axis;
  /** Points per element. */
  order: number;
  /** Of the points within an element, as fractions of its width. */
  offsets: Float64Array;
  parameters: Float64Array;
  weights: Float64Array;
  /** `degree + 1` per point, as are `slopes`, which are derivatives by the parameter. */
  values: Float64Array;
  slopes: Float64Array;
}

/** A patch's tensor grid of points, the first direction fastest. */
export interface PatchRule {
  /** Always three: the directions that the patch lacks have one constant function and one point. */
  rules: AxisRule[];
  /** Of the patch's first local function, point and element among all patches'. */
  localOffset: number;
  pointOffset: number;
  elementOffset: number;
  points: number;
}

const ABSENT_AXIS: Axis = {
  degree: 0,
  knots: Float64Array.of(0, 1),
  breaks: Float64Array.of(0, 1),
  elements: 1,
  first: Int32Array.of(0),
  size: 1,
  periodic: false,
};

export function axisRule(axis: Axis, order: number): AxisRule {
  const gauss = gaussLegendre(order);
  const { degree } = axis;
  const { points: parameters, weights } = compositeRule(axis.breaks, gauss);
  const values = new Float64Array(parameters.length * (degree + 1));
  const slopes = new Float64Array(values.length);
  for (let point = 0; point < parameters.length; point++) {
    const element = Math.floor(point / order);
    const at = point * (degree + 1);
    const span = axis.first[element] + degree;
    basisFunctions(axis.knots, degree, span, parameters[point], values.subarray(at), slopes.subarray(at));
  }
  return { axis, order, offsets: gauss.points, parameters, weights, values, slopes };
}

export function patchRules(space: Space, orders: number[]): PatchRule[] {
  let pointOffset = 0;
  let elementOffset = 0;
  return space.patches.map(({ axes, offset }) => {
    const rules = [0, 1, 2].map((k) => (k < axes.length ? axisRule(axes[k], orders[k]) : axisRule(ABSENT_AXIS, 1)));
    const points = product(rules.map((rule) => rule.parameters.length));
    const patch = { rules, localOffset: offset, pointOffset, elementOffset, points };
    pointOffset += points;
    elementOffset += product(axes.map((axis) => axis.elements));
    return patch;
  });
}

/** Whole elements along a patch's last direction: the unit in which set-up works, to bound its memory. */
export interface Slab {
  firstElement: number;
  endElement: number;
  /** Per direction of the patch. */
  parameters: Float64Array[];
  weights: Float64Array[];
  pointOffset: number;
  points: number;
}

const POINTS_PER_SLAB = 1 << 16;

export function slabsOf(patch: PatchRule, dimension: number): Slab[] {
  const rules = patch.rules.slice(0, dimension);
  const { axis, order } = rules[dimension - 1];
  const perElement = patch.points / axis.elements;
  const thickness = Math.ceil(POINTS_PER_SLAB / perElement);
  const slabs: Slab[] = [];
  for (let firstElement = 0; firstElement < axis.elements; firstElement += thickness) {
    const endElement = Math.min(firstElement + thickness, axis.elements);
    const cut = (all: Float64Array, k: number): Float64Array =>
      k === dimension - 1 ? all.subarray(firstElement * order, endElement * order) : all;
    slabs.push({
      firstElement,
      endElement,
      parameters: rules.map((rule, k) => cut(rule.parameters, k)),
      weights: rules.map((rule, k) => cut(rule.weights, k)),
      pointOffset: patch.pointOffset + firstElement * perElement,
      points: (endElement - firstElement) * perElement,
    });
  }
  return slabs;
}

/** Writes `scale` times the tensor product of `factors`, the first fastest. */
export function tensorProduct(factors: ArrayLike<number>[], scale: number, out: Float64Array): Float64Array {
  const [first, second = [1], third = [1]] = factors;
  let at = 0;
  for (let k = 0; k < third.length; k++) {
    for (let j = 0; j < second.length; j++) {
      const outer = scale * second[j] * third[k];
      for (let i = 0; i < first.length; i++) out[at++] = outer * first[i];
    }
  }
  return out;
}

/** The patch and the parameters of a quadrature point, from its number. */
export function locatePoint(patches: PatchRule[], point: number): { patch: number; parameters: number[] } {
  const patch = patches.findLastIndex(({ pointOffset }) => pointOffset <= point);
  let rest = point - patches[patch].pointOffset;
  const parameters = patches[patch].rules.map(({ parameters: along }) => {
    const parameter = along[rest % along.length];
    rest = Math.floor(rest / along.length);
    return parameter;
  });
  return { patch, parameters };
}

/** Per element, the `2 degree` knots that its B-splines depend on, with the element mapped to [0, 1]. */
export function localKnots({ degree, elements, knots, breaks, first }: Axis): Float64Array {
  const local = new Float64Array(elements * 2 * degree);
  for (let e = 0; e < elements; e++) {
    for (let k = 0; k < 2 * degree; k++) {
      local[e * 2 * degree + k] = (knots[first[e] + 1 + k] - breaks[e]) / (breaks[e + 1] - breaks[e]);
    }
  }
  return local;
}
