import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { NEGATIVE_SLACK } from "../../src/discretisation/thresholds.ts";
import type { Coefficients } from "./coefficients.ts";
import { Lines } from "./lines.ts";

/** The stiffness of a diffusion that varies, applied without a matrix: out_i += sum over points of weight grad R_i . d grad x. */
export class VaryingDiffusion {
  /** The diffusion's size at each local function's control point, times the diffusion time: for the preconditioner. */
  readonly local: Float64Array;
  private readonly discretisation: Discretisation;
  private readonly lines: Lines;
  private readonly line: Float64Array;
  /** By pair of directions: grad xi_k . d grad xi_l, with all scalar factors. */
  private readonly tensor: Float64Array[][];
  /** Along a line: the value and then the derivatives, and the same for the flux. */
  private readonly samples: Float64Array[];
  private readonly fluxes: Float64Array[];
  private readonly weighed: Float64Array[];

  constructor(discretisation: Discretisation) {
    const { space, pointGeometry, physics } = discretisation;
    const { dimension } = space.domain;
    this.discretisation = discretisation;
    this.lines = new Lines(discretisation);
    this.line = this.lines.functionBuffer();
    this.local = new Float64Array(space.localSize);
    this.tensor = space.degrees.map(() => []);
    for (let k = 0; k < dimension; k++) {
      for (let l = 0; l <= k; l++)
        this.tensor[k][l] = this.tensor[l][k] = new Float64Array(pointGeometry.weight.length);
    }
    const buffers = (count: number): Float64Array[] => Array.from({ length: count }, () => this.lines.pointBuffer());
    this.samples = buffers(Math.max(dimension + 1, physics.reactions.length));
    this.fluxes = buffers(dimension + 1);
    this.weighed = Array.from(
      { length: Math.max(2, physics.reactions.length) },
      () => new Float64Array(space.localSize),
    );
  }

  /** `extrapolated` is local. Returns -1, or a point where the diffusion is negative. */
  update(
    species: number,
    coefficients: Coefficients,
    diffusionTime: number,
    typical: number,
    extrapolated: Float64Array[],
  ): number {
    const { lines, samples, tensor } = this;
    const { pointGeometry, physics } = this.discretisation;
    const { weight, inverseWeight, position, parameterGradient: gradient } = pointGeometry;
    const { scope } = coefficients;
    const side = Math.round(Math.sqrt(physics.diffusions[species].entries.length));
    const weighed = extrapolated.map((vector, s) => lines.weigh(vector, this.weighed[s]));
    let negative = -1;
    lines.forEach(() => {
      const { values: basis, parameters } = lines.patch.rules[0];
      weighed.forEach((vector, s) => {
        lines.contract(vector, this.line);
        lines.interpolate(this.line, basis, samples[s]);
      });
      for (let i = 0, point = lines.firstPoint; i < parameters.length; i++, point++) {
        const inverse = inverseWeight ? inverseWeight[point] : 1;
        scope.point = point;
        for (let c = 0; c < position.length; c++) coefficients.setCoordinate(c, position[c][point]);
        for (let s = 0; s < weighed.length; s++) scope.species[s] = samples[s][i] * inverse;
        const d = coefficients.diffusion(species);
        if (negative < 0 && isNegative(d, side, NEGATIVE_SLACK * typical)) negative = point;
        for (let k = 0; k < gradient.length; k++) {
          for (let l = 0; l <= k; l++) {
            let sum = 0;
            for (let a = 0; a < gradient[k].length; a++) {
              let along = side === 1 ? Math.max(d[0], 0) * gradient[l][a][point] : 0;
              if (side > 1) for (let b = 0; b < side; b++) along += d[a * side + b] * gradient[l][b][point];
              sum += gradient[k][a][point] * along;
            }
            tensor[k][l][point] = diffusionTime * weight[point] * inverse * sum;
          }
        }
      }
    });
    this.updateLocal(species, coefficients, { side, diffusionTime, typical }, extrapolated);
    return negative;
  }

  private updateLocal(
    species: number,
    coefficients: Coefficients,
    { side, diffusionTime, typical }: { side: number; diffusionTime: number; typical: number },
    extrapolated: Float64Array[],
  ): void {
    const { points, domain } = this.discretisation.space;
    const { scope } = coefficients;
    for (let i = 0; i < this.local.length; i++) {
      scope.point = i;
      for (let c = 0; c < domain.physicalDimension; c++) scope.position[c] = points[i * domain.physicalDimension + c];
      for (let s = 0; s < extrapolated.length; s++) scope.species[s] = extrapolated[s][i];
      const d = coefficients.diffusion(species);
      let mean = 0;
      for (let a = 0; a < side; a++) mean += d[a * (side + 1)] / side;
      // A control point may lie outside the domain, where the diffusion need not make sense.
      this.local[i] = diffusionTime * (mean >= 0 && mean < Infinity ? mean : typical);
    }
  }

  add(x: Float64Array, out: Float64Array): void {
    const { lines, line, samples, fluxes, tensor } = this;
    const { weightSlope } = this.discretisation.pointGeometry;
    const rational = weightSlope.length > 0;
    const weighed = lines.weigh(x, this.weighed[0]);
    const sums = this.weighed[1].fill(0);
    const plain = tensor.length;
    lines.forEach(() => {
      const { values, slopes, parameters } = lines.patch.rules[0];
      const { firstPoint } = lines;
      const count = parameters.length;
      for (let k = 0; k < tensor.length; k++) {
        lines.contract(weighed, line, k);
        lines.interpolate(line, k === 0 ? slopes : values, samples[k]);
        if (rational && k === 0) lines.interpolate(line, values, samples[plain]);
        if (rational) addProduct(samples[k], -1, weightSlope[k], firstPoint, samples[plain], count);
      }
      line.fill(0);
      fluxes[plain].fill(0);
      for (let k = tensor.length - 1; k >= 0; k--) {
        fluxes[k].fill(0);
        for (let l = 0; l < tensor.length; l++) addProduct(fluxes[k], 1, tensor[k][l], firstPoint, samples[l], count);
        if (rational) addProduct(fluxes[plain], -1, weightSlope[k], firstPoint, fluxes[k], count);
        if (rational && k === 0) lines.integrate(fluxes[plain], values, line);
        lines.integrate(fluxes[k], k === 0 ? slopes : values, line);
        lines.expand(line, sums, k);
      }
    });
    lines.weigh(sums, sums);
    for (let i = 0; i < out.length; i++) out[i] += sums[i];
  }
}

function addProduct(
  into: Float64Array,
  sign: number,
  field: Float64Array,
  from: number,
  line: Float64Array,
  count: number,
): void {
  for (let i = 0; i < count; i++) into[i] += sign * field[from + i] * line[i];
}

/** Whether d + slack I fails to be positive semi-definite, by its principal minors. */
function isNegative(d: Float64Array, side: number, slack: number): boolean {
  const a = d[0] + slack;
  if (side === 1) return a < 0;
  const b = d[side + 1] + slack;
  if (a < 0 || b < 0 || a * b < d[1] ** 2) return true;
  if (side === 2) return false;
  const c = d[8] + slack;
  const determinant = a * b * c + 2 * d[1] * d[2] * d[5] - a * d[5] ** 2 - b * d[2] ** 2 - c * d[1] ** 2;
  return c < 0 || a * c < d[2] ** 2 || b * c < d[5] ** 2 || determinant < 0;
}
