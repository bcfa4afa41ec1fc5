import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { PatchRule } from "../../src/discretisation/quadrature.ts";
import { generate, unroll } from "./generate.ts";

type Across = (
  starts: Int32Array,
  factors: Float64Array,
  local: Float64Array,
  line: Float64Array,
  size: number,
) => void;

/** The sums over `count` lines of functions, and their transpose. */
function generateAcross(count: number): { contract: Across; expand: Across } {
  const kernel = (body: string): Across =>
    generate(`return (starts, factors, local, line, size) => {
      ${unroll(count, (n) => `const at${n} = starts[${n}], factor${n} = factors[${n}];`)}
      for (let i = 0; i < size; i++) { ${body} }
    };`);
  return {
    contract: kernel(`line[i] = ${unroll(count, (n) => `factor${n} * local[at${n} + i]`, " + ")};`),
    expand: kernel(
      `const value = line[i]; line[i] = 0; ${unroll(count, (n) => `local[at${n} + i] += factor${n} * value;`)}`,
    ),
  };
}

/**
 * Sum factorisation, one line of quadrature points at a time. A line runs along the first direction. `contract` sums
 * a local vector over the other directions, a kernel does the rest along the line, and `expand` is the way back.
 */
export class Lines {
  patch!: PatchRule;
  patchIndex = 0;
  /** The number of the line's first point. */
  firstPoint = 0;
  /** Room for a line's functions, with those that a periodic axis wraps to repeated at the end. */
  private readonly capacity: number;

  private readonly patches: PatchRule[];
  private readonly weights?: Float64Array;
  /** Of the lines of functions that do not vanish on this line of points. */
  private readonly starts: Int32Array;
  /** Their B-splines there: plain, then differentiated along direction 1, then along direction 2. */
  private readonly factors: Float64Array[];
  private readonly across: ReturnType<typeof generateAcross>;

  constructor({ space, patches }: Discretisation) {
    const [, y, z] = patches[0].rules;
    this.patches = patches;
    this.weights = space.rational ? space.weights : undefined;
    this.starts = new Int32Array((y.axis.degree + 1) * (z.axis.degree + 1));
    this.factors = [0, 1, 2].map(() => new Float64Array(this.starts.length));
    this.across = generateAcross(this.starts.length);
    this.capacity = patches.reduce((most, { rules: [{ axis }] }) => Math.max(most, axis.size + axis.degree), 0);
  }

  forEach(visit: () => void): void {
    const { starts, factors } = this;
    this.patches.forEach((patch, index) => {
      const [x, y, z] = patch.rules;
      const [widthY, widthZ] = [y.axis.degree + 1, z.axis.degree + 1];
      this.patch = patch;
      this.patchIndex = index;
      this.firstPoint = patch.pointOffset;
      for (let k = 0; k < z.parameters.length; k++) {
        for (let j = 0; j < y.parameters.length; j++) {
          const firstY = y.axis.first[Math.floor(j / y.order)];
          const firstZ = z.axis.first[Math.floor(k / z.order)];
          for (let c = 0, n = 0; c < widthZ; c++) {
            for (let b = 0; b < widthY; b++, n++) {
              const line = ((firstY + b) % y.axis.size) + y.axis.size * ((firstZ + c) % z.axis.size);
              starts[n] = patch.localOffset + x.axis.size * line;
              factors[0][n] = y.values[j * widthY + b] * z.values[k * widthZ + c];
              factors[1][n] = y.slopes[j * widthY + b] * z.values[k * widthZ + c];
              factors[2][n] = y.values[j * widthY + b] * z.slopes[k * widthZ + c];
            }
          }
          visit();
          this.firstPoint += x.parameters.length;
        }
      }
    });
  }

  /** Kernels work on B-splines, so coefficients are multiplied by the NURBS weights on the way in and on the way out. */
  weigh(local: Float64Array, out: Float64Array): Float64Array {
    const { weights } = this;
    if (!weights) return local;
    for (let i = 0; i < weights.length; i++) out[i] = local[i] * weights[i];
    return out;
  }

  /** `along` is the direction, 1 or 2, to differentiate in, or 0 for none. */
  contract(local: Float64Array, line: Float64Array, along = 0): void {
    const { size, degree, periodic } = this.patch.rules[0].axis;
    this.across.contract(this.starts, this.factors[along], local, line, size);
    if (periodic) for (let i = 0; i < degree; i++) line[size + i] = line[i];
  }

  /** Adds into `local`, and clears `line`. */
  expand(line: Float64Array, local: Float64Array, along = 0): void {
    const { size, degree, periodic } = this.patch.rules[0].axis;
    for (let i = degree - 1; periodic && i >= 0; i--) {
      line[i] += line[size + i];
      line[size + i] = 0;
    }
    this.across.expand(this.starts, this.factors[along], local, line, size);
  }

  /** The field at the line's points, from a contracted line of weighed coefficients. */
  interpolate(line: Float64Array, basis: Float64Array, out: Float64Array): void {
    const { axis, order } = this.patch.rules[0];
    const width = axis.degree + 1;
    for (let element = 0, point = 0; element < axis.elements; element++) {
      const first = axis.first[element];
      for (let q = 0; q < order; q++, point++) {
        let sum = 0;
        for (let a = 0; a < width; a++) sum += basis[point * width + a] * line[first + a];
        out[point] = sum;
      }
    }
  }

  /** The transpose of `interpolate`, added into `line`. */
  integrate(values: Float64Array, basis: Float64Array, line: Float64Array): void {
    const { axis, order } = this.patch.rules[0];
    const width = axis.degree + 1;
    for (let element = 0, point = 0; element < axis.elements; element++) {
      const first = axis.first[element];
      for (let q = 0; q < order; q++, point++) {
        for (let a = 0; a < width; a++) line[first + a] += basis[point * width + a] * values[point];
      }
    }
  }

  functionBuffer(): Float64Array {
    return new Float64Array(this.capacity);
  }

  pointBuffer(): Float64Array {
    return new Float64Array(this.patches.reduce((most, { rules }) => Math.max(most, rules[0].parameters.length), 0));
  }
}
