import type { Patch } from "../geometry/types.ts";
import type { BandMatrix } from "../spline/band-matrix.ts";
import { gaussLegendre } from "../spline/gauss.ts";
import { sampleMetric } from "./metric.ts";
import { product } from "../geometry/vector.ts";
import { tensorProduct, type AxisRule, type PatchRule } from "./quadrature.ts";
import type { Scaling } from "./scaling.ts";
import { wrap } from "./stencils.ts";

/** One-dimensional mass and stiffness matrices. Row i holds the shifts from -degree to degree. */
export interface AxisMatrices {
  mass: BandMatrix;
  stiffness: BandMatrix;
}

const SAMPLES_ACROSS = 6;

/**
 * Matrices per direction whose Kronecker products stand in for a patch's: M = M0 x M1, K = K0 x M1 + M0 x K1. Each is
 * weighted by the geometric mean of the metric over the other directions, which on a box makes them exact.
 */
export function separableMatrices(patch: Patch, { rules }: PatchRule, scaling: Scaling): AxisMatrices[] {
  const dimension = patch.degrees.length;
  const across = gaussLegendre(SAMPLES_ACROSS);
  return rules.slice(0, dimension).map((rule, direction) => {
    const others = Array.from({ length: dimension }, () => across);
    const parameters = others.map(({ points }, k) => (k === direction ? rule.parameters : points));
    const shares = others.map(({ weights }, k) => (k === direction ? rule.weights.map(() => 1) : weights));
    const { volume, inverse } = sampleMetric(patch, parameters, scaling.length);
    const share = tensorProduct(shares, 1, new Float64Array(volume.length));
    const stride = product(parameters.slice(0, direction).map(({ length }) => length));
    const logMeans = (field: Float64Array): Float64Array => {
      const sums = new Float64Array(rule.parameters.length);
      const counted = new Float64Array(sums.length);
      field.forEach((value, i) => {
        if (!(value > 0)) return;
        sums[Math.floor(i / stride) % sums.length] += share[i] * Math.log(value);
        counted[Math.floor(i / stride) % sums.length] += share[i];
      });
      return sums.map((sum, i) => sum / (counted[i] || 1));
    };
    const logVolume = logMeans(volume);
    const logInverse = logMeans(inverse[direction][direction]);
    // Every direction sees the mean volume, and their product must hold it once.
    const mean = logVolume.reduce((sum, value, i) => sum + value * rule.weights[i], 0);
    const level = (mean + Math.log(scaling.measure)) / dimension - mean;
    const density = logVolume.map((value) => Math.exp(value + level));
    const conductance = density.map((value, i) => value * Math.exp(logInverse[i]));
    return { mass: gramMatrix(rule, rule.values, density), stiffness: gramMatrix(rule, rule.slopes, conductance) };
  });
}

function gramMatrix({ axis, order, weights }: AxisRule, basis: Float64Array, density: Float64Array): BandMatrix {
  const { degree, size } = axis;
  const width = 2 * degree + 1;
  const values = new Float64Array(size * width);
  weights.forEach((weight, point) => {
    const first = axis.first[Math.floor(point / order)];
    const at = point * (degree + 1);
    for (let a = 0; a <= degree; a++) {
      const centre = ((first + a) % size) * width + degree;
      for (let b = 0; b <= degree; b++)
        values[centre + b - a] += weight * density[point] * basis[at + a] * basis[at + b];
    }
  });
  const start = Int32Array.from({ length: size }, (_, row) => wrap(row - degree, size));
  return { rows: size, columns: size, width, start, lengths: new Int32Array(size).fill(width), values };
}

export function diagonalOf({ rows, width, values }: BandMatrix): Float64Array {
  return Float64Array.from({ length: rows }, (_, row) => values[row * width + (width - 1) / 2]);
}

/** The diagonals of the Kronecker forms, added into the patch's part of two local vectors. */
export function addSeparableDiagonals(matrices: AxisMatrices[], mass: Float64Array, stiffness: Float64Array): void {
  const masses = matrices.map((axis) => diagonalOf(axis.mass));
  const term = new Float64Array(product(masses.map(({ length }) => length)));
  mass.set(tensorProduct(masses, 1, term));
  matrices.forEach((axis, k) => {
    tensorProduct(masses.with(k, diagonalOf(axis.stiffness)), 1, term);
    for (let i = 0; i < term.length; i++) stiffness[i] += term[i];
  });
}
