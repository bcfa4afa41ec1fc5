// The reference for the Turing square: cosine collocation in space, and Cox and Matthews' exponential RK4 in time.
import { DIFFUSIONS, KINETICS } from "../host/bench/problems.ts";
import { bump, cellCentres, type Fields, relativeError, STEADY_STATE } from "./turing-square.ts";

/** These leave an error of about 1e-5 at t = 0.5. */
const MODES = 48;
const STEP = 6.25e-4;

/** Row i holds cos(k pi x) at the centre of cell i. */
function cosines(cells: number, modes: number): Float64Array {
  const entry = (at: number): number => Math.cos((Math.PI * (at % modes) * (Math.floor(at / modes) + 0.5)) / cells);
  return Float64Array.from({ length: cells * modes }, (_, at) => entry(at));
}

/** A X Aᵀ, for X of `side` rows and columns. */
function transform(matrix: Float64Array, square: Float64Array, side: number): Float64Array {
  const rows = matrix.length / side;
  const timesTransposed = (input: Float64Array): Float64Array => {
    const count = input.length / side;
    const output = new Float64Array(rows * count);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < count; j++) {
        let sum = 0;
        for (let k = 0; k < side; k++) sum += matrix[i * side + k] * input[j * side + k];
        output[i * count + j] = sum;
      }
    }
    return output;
  };
  return timesTransposed(timesTransposed(square));
}

/** (exp z - the first `order` terms of its series) / z^order, by the series where that would cancel. */
function phi(order: number, z: number): number {
  const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
  if (Math.abs(z) > 0.5) return order === 0 ? Math.exp(z) : (phi(order - 1, z) - 1 / factorial(order - 1)) / z;
  let sum = 0;
  for (let k = 0; k < 16; k++) sum += z ** k / factorial(k + order);
  return sum;
}

export class SpectralSolution {
  /** The amplitudes of u's modes, then v's. */
  private readonly amplitudes: Float64Array;
  private readonly modes: number;

  constructor(end: number, modes = MODES, step = STEP) {
    const { gamma, a, b } = KINETICS;
    const count = modes ** 2;
    const synthesis = cosines(modes, modes);
    const analysis = synthesis.map(
      (_, at) => ((at < modes ? 1 : 2) / modes) * synthesis[(at % modes) * modes + Math.floor(at / modes)],
    );
    const reaction = (state: Float64Array): Float64Array => {
      const [u, v] = [0, count].map((first) => transform(synthesis, state.subarray(first, first + count), modes));
      for (let i = 0; i < count; i++) v[i] *= u[i] ** 2;
      const cubic = transform(analysis, v, modes);
      const rate = state.map((value, i) => gamma * (i < count ? cubic[i] - value : -cubic[i - count]));
      rate[0] += gamma * a;
      rate[count] += gamma * b;
      return rate;
    };

    const steps = Math.ceil(end / step);
    const h = end / steps;
    const exponents = Float64Array.from({ length: 2 * count }, (_, i) => {
      const [k, l] = [i % modes, Math.floor((i % count) / modes)];
      return -h * DIFFUSIONS[Math.floor(i / count)] * Math.PI ** 2 * (k * k + l * l);
    });
    const [decay, phi1, phi2, phi3] = [0, 1, 2, 3].map((order) => exponents.map((z) => phi(order, z)));
    const [halfDecay, halfPhi1] = [0, 1].map((order) => exponents.map((z) => phi(order, z / 2)));
    const halfStep = (from: Float64Array, rate: Float64Array): Float64Array =>
      from.map((value, i) => halfDecay[i] * value + (h / 2) * halfPhi1[i] * rate[i]);

    let state = new Float64Array(2 * count);
    const bumps = Float64Array.from(cellCentres(modes), ([x, y]) => bump(x, y));
    state.set(transform(analysis, bumps, modes));
    STEADY_STATE.forEach((value, s) => (state[s * count] += value));
    for (let n = 0; n < steps; n++) {
      const k1 = reaction(state);
      const middle = halfStep(state, k1);
      const k2 = reaction(middle);
      const k3 = reaction(halfStep(state, k2));
      const extrapolated = k3.map((value, i) => 2 * value - k1[i]);
      const k4 = reaction(halfStep(middle, extrapolated));
      state = state.map((value, i) => {
        const [inner, outer] = [k2[i] + k3[i], k1[i] + k4[i]];
        const rate = phi1[i] * k1[i] + phi2[i] * (2 * inner - 3 * k1[i] - k4[i]) + 4 * phi3[i] * (outer - inner);
        return decay[i] * value + h * rate;
      });
    }
    this.amplitudes = state;
    this.modes = modes;
  }

  fields(cells: number): Fields {
    const { amplitudes, modes } = this;
    return [0, 1].map((s) =>
      transform(cosines(cells, modes), amplitudes.subarray(s * modes ** 2).slice(0, modes ** 2), modes),
    );
  }

  errorOf(fields: Fields): number {
    return relativeError(fields, this.fields(Math.sqrt(fields[0].length)));
  }
}
