import type { Space } from "../geometry/types.ts";
import { applyAlong, bandMatrixFrom, type BandMatrix } from "../spline/band-matrix.ts";
import type { Metric } from "./metric.ts";
import { product } from "../geometry/vector.ts";
import type { AxisRule, PatchRule, Slab } from "./quadrature.ts";

/**
 * The mass matrix and the stiffness matrix of unit diffusion, patch by patch. Local function i meets the functions up
 * to `degree` away in each direction. Number those shifts in order, the first direction fastest and the zero shift 0:
 * the entry for shift s >= 0 is at `s * localSize + i`, and the others follow by symmetry.
 */
export interface Stencils {
  mass: Float64Array;
  stiffness: Float64Array;
}

/** How many shifts are stored. */
export function storedShifts(degrees: readonly number[]): number {
  return (product(degrees.map((degree) => 2 * degree + 1)) + 1) / 2;
}

/** The integral of `field` times two B-splines, each differentiated along the given direction or, if -1, not at all. */
interface Integrand {
  test: number;
  trial: number;
  field: Float64Array;
}

/**
 * With R = w N / W, grad R = w (grad N - N grad W / W) / W. So both matrices are sums of B-spline integrals, and the
 * weights w come in afterwards. Terms that vanish, as the mixed ones of an orthogonal map do, are left out.
 */
function stiffnessIntegrands({ samples, inverse }: Metric, density: Float64Array): Integrand[] {
  const count = density.length;
  const integrands: Integrand[] = [];
  const add = (test: number, trial: number, field: Float64Array): void => {
    integrands.push({ test, trial, field });
    if (test !== trial) integrands.push({ test: trial, trial: test, field });
  };
  const significant = (field: Float64Array, first: Float64Array, second: Float64Array): boolean => {
    for (let i = 0; i < count; i++) if (field[i] * field[i] > 1e-26 * first[i] * second[i]) return true;
    return false;
  };
  const weighted = (entry: Float64Array): Float64Array => {
    const field = new Float64Array(count);
    for (let i = 0; i < count; i++) field[i] = entry[i] * density[i];
    return field;
  };

  const plain = new Float64Array(count);
  let rational = false;
  inverse.forEach((row, k) => {
    const mixed = new Float64Array(count);
    row.forEach((entry, l) => {
      if (l === k || (l < k && significant(entry, row[k], inverse[l][l]))) add(k, l, weighted(entry));
      const slope = samples.weightGradient[l];
      for (let i = 0; i < count; i++) mixed[i] -= (entry[i] * slope[i]) / samples.weight[i];
    });
    if (!significant(mixed, row[k], row[k])) return;
    rational = true;
    add(k, -1, weighted(mixed));
    const slope = samples.weightGradient[k];
    for (let i = 0; i < count; i++) plain[i] -= (mixed[i] * slope[i]) / samples.weight[i];
  });
  if (rational) add(-1, -1, weighted(plain));
  return integrands;
}

/** Sums products of B-splines over the points of some elements. A row stands for a shift and, faster, a function. */
class ProductSums {
  readonly firstFunction: number;
  readonly functions: number;
  readonly lowestShift: number;
  readonly shifts: number;
  private readonly matrices: BandMatrix[] = [];
  private readonly rule: AxisRule;
  private readonly elements: [number, number];

  constructor(rule: AxisRule, elements: [number, number], upperHalf: boolean) {
    const { degree, first } = rule.axis;
    this.rule = rule;
    this.elements = elements;
    this.firstFunction = first[elements[0]];
    this.functions = first[elements[1] - 1] + degree + 1 - this.firstFunction;
    this.lowestShift = upperHalf ? 0 : -degree;
    this.shifts = degree - this.lowestShift + 1;
  }

  matrix(testSlope: boolean, trialSlope: boolean): BandMatrix {
    const { axis, order, values, slopes } = this.rule;
    const [begin, end] = this.elements.map((element) => element * order);
    const [test, trial] = [testSlope ? slopes : values, trialSlope ? slopes : values];
    const width = axis.degree + 1;
    return (this.matrices[2 * Number(testSlope) + Number(trialSlope)] ??= bandMatrixFrom(
      this.shifts * this.functions,
      end - begin,
      (add) => {
        for (let point = begin; point < end; point++) {
          const base = axis.first[Math.floor(point / order)] - this.firstFunction;
          for (let a = 0; a < width; a++) {
            for (let b = Math.max(0, a + this.lowestShift); b < width; b++) {
              const row = (b - a - this.lowestShift) * this.functions + base + a;
              add(row, point - begin, test[point * width + a] * trial[point * width + b]);
            }
          }
        }
      },
    ));
  }
}

/** Assembles one patch's part of the stencils by sum factorisation, one slab at a time. */
export class StencilAssembler {
  private readonly space: Space;
  private readonly patch: PatchRule;
  private readonly stencils: Stencils;
  private readonly sums: ProductSums[];
  private readonly scratch = new Map<string, Float64Array>();

  constructor(space: Space, patch: PatchRule, stencils: Stencils) {
    this.space = space;
    this.patch = patch;
    this.stencils = stencils;
    this.sums = patch.rules.map((rule) => new ProductSums(rule, [0, rule.axis.elements], false));
  }

  /** `measure` holds the quadrature weights times the volume element. */
  add(slab: Slab, metric: Metric, measure: Float64Array): void {
    const last = slab.parameters.length - 1;
    this.sums[last] = new ProductSums(this.patch.rules[last], [slab.firstElement, slab.endElement], true);
    const density = new Float64Array(slab.points);
    const { weight } = metric.samples;
    for (let i = 0; i < density.length; i++) density[i] = measure[i] / (weight[i] * weight[i]);
    this.scatter(this.integrate(slab, [{ test: -1, trial: -1, field: density }]), this.stencils.mass);
    this.scatter(this.integrate(slab, stiffnessIntegrands(metric, density)), this.stencils.stiffness);
  }

  /** After each direction, the integrands that no longer differ are added up and go on as one. */
  private integrate(slab: Slab, integrands: Integrand[]): Float64Array {
    const shape = slab.parameters.map((parameters) => parameters.length);
    for (let k = 0; k < shape.length; k++) {
      const merged = new Map<string, Integrand>();
      const rows = this.sums[k].shifts * this.sums[k].functions;
      const size = product(shape.with(k, rows));
      for (const { test, trial, field } of integrands) {
        const rest = { test: test > k ? test : -1, trial: trial > k ? trial : -1 };
        const key = `${k} ${rest.test} ${rest.trial}`;
        const started = merged.has(key);
        if ((this.scratch.get(key)?.length ?? 0) < size) this.scratch.set(key, new Float64Array(size));
        const out = this.scratch.get(key)!;
        merged.set(key, { ...rest, field: out });
        applyAlong(this.sums[k].matrix(test === k, trial === k), k, shape, field, out, started);
      }
      shape[k] = rows;
      integrands = [...merged.values()];
    }
    return integrands[0].field;
  }

  private scatter(sums: Float64Array, stencil: Float64Array): void {
    const { weights, localSize } = this.space;
    const [x, y, z] = this.sums;
    const [axisX, axisY, axisZ] = this.patch.rules.map((rule) => rule.axis);
    const lineStart = (j: number, k: number): number =>
      this.patch.localOffset + axisX.size * (wrap(j, axisY.size) + axisY.size * wrap(k, axisZ.size));
    const lineLength = x.shifts * x.functions;
    for (let line = 0; line < y.shifts * y.functions * z.shifts * z.functions; line++) {
      const [rowY, rowZ] = [line % (y.shifts * y.functions), Math.floor(line / (y.shifts * y.functions))];
      const [j, shiftY] = [y.firstFunction + (rowY % y.functions), y.lowestShift + Math.floor(rowY / y.functions)];
      const [k, shiftZ] = [z.firstFunction + (rowZ % z.functions), z.lowestShift + Math.floor(rowZ / z.functions)];
      const [own, other] = [lineStart(j, k), lineStart(j + shiftY, k + shiftZ)];
      for (let shiftX = x.lowestShift; shiftX <= axisX.degree; shiftX++) {
        const shift = shiftX + (2 * axisX.degree + 1) * (shiftY + (2 * axisY.degree + 1) * shiftZ);
        if (shift < 0) continue;
        const from = line * lineLength + (shiftX - x.lowestShift) * x.functions;
        let i = x.firstFunction % axisX.size;
        let neighbour = wrap(i + shiftX, axisX.size);
        for (let n = 0; n < x.functions; n++) {
          stencil[shift * localSize + own + i] += sums[from + n] * weights[own + i] * weights[other + neighbour];
          if (++i === axisX.size) i = 0;
          if (++neighbour === axisX.size) neighbour = 0;
        }
      }
    }
  }
}

export function wrap(index: number, size: number): number {
  return ((index % size) + size) % size;
}
