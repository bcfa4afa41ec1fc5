import { range } from "../geometry/vector.ts";
import { type Complex, eigenvalues, modulus } from "./eigenvalues.ts";

/** The leading eigenvalue of J - k² D: a small wave of wavenumber k grows as exp((growth + i frequency) t). */
export interface Dispersion {
  wavenumbers: number[];
  growth: number[];
  /** In radians per unit of time. */
  frequency: number[];
}

/** The wave of finite length that grows fastest. */
export interface FastestWave {
  wavenumber: number;
  wavelength: number;
  growth: number;
  frequency: number;
  /** The wavenumbers around it that grow. The upper end is absent if there is none. */
  band: { from: number; to?: number };
}

export interface WaveAnalysis {
  dispersion: Dispersion;
  fastest?: FastestWave;
  /** Whether waves grow however short they are. */
  unbounded: boolean;
}

const PLOTTED = 201;
const SAMPLES_PER_DECADE = 24;
const MOST_SAMPLES = 600;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function maximise(f: (k: number) => number, low: number, high: number): number {
  while (high - low > 1e-9 * high) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    if (f(left) < f(right)) low = left;
    else high = right;
  }
  return (low + high) / 2;
}

/** Where `f` stops being positive on the way from `inside` to `outside`. */
function edge(f: (k: number) => number, inside: number, outside: number): number {
  for (let i = 0; i < 50; i++) {
    const middle = (inside + outside) / 2;
    if (f(middle) > 0) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** `diffusions` holds one number per species, and `longestWavenumber` sets the plot's range if nothing else does. */
export function analyseWaves(jacobian: number[][], diffusions: number[], longestWavenumber: number): WaveAnalysis {
  const leading = (k: number): Complex =>
    eigenvalues(jacobian.map((row, i) => row.with(i, row[i] - k * k * diffusions[i])))[0];
  const growthAt = (k: number) => leading(k).re;
  const plot = (last: number): Dispersion => {
    const wavenumbers = range(PLOTTED).map((i) => (last * i) / (PLOTTED - 1));
    const values = wavenumbers.map(leading);
    return { wavenumbers, growth: values.map(({ re }) => re), frequency: values.map(({ im }) => Math.abs(im)) };
  };

  // Diffusion and reaction compete only between the wavenumbers at which their rates match.
  const rates = [...eigenvalues(jacobian).map(modulus), ...jacobian.map((row, i) => Math.abs(row[i]))];
  const fastRate = Math.max(...rates);
  const slowRate = Math.min(...rates.filter((rate) => rate > 1e-12 * fastRate));
  const [least, most] = [Math.min(...diffusions.filter((d) => d > 0)), Math.max(...diffusions)];
  if (fastRate === 0 || most === 0) {
    return { dispersion: plot(10 * longestWavenumber), unbounded: most === 0 && growthAt(0) > 1e-12 * fastRate };
  }
  const [first, last] = [1e-3 * Math.sqrt(slowRate / most), 1e2 * Math.sqrt(fastRate / least)];
  const count = Math.min(MOST_SAMPLES, Math.ceil(SAMPLES_PER_DECADE * Math.log10(last / first)));
  const grid = [0, ...range(count + 1).map((i) => first * (last / first) ** (i / count))];
  const growth = grid.map(growthAt);
  const noise = (k: number) => 1e-13 * (fastRate + k * k * most);

  // Each hump is climbed to its top, since near the onset the band is narrower than the grid.
  const peaks = range(count, 1)
    .filter((i) => growth[i] > growth[i - 1] + noise(grid[i]) && growth[i] >= growth[i + 1])
    .map((i) => maximise(growthAt, grid[i - 1], grid[i + 1]))
    .filter((k) => grid.some((other, i) => other > k && growth[i] < growthAt(k) - noise(other)));
  const top = peaks.sort((a, b) => growthAt(b) - growthAt(a)).at(0);
  const unbounded = growth.at(-1)! > noise(last);
  const decays = (i: number) => growth[i] <= 0;

  if (top === undefined || growthAt(top) <= noise(top)) {
    const cutOff = growth[0] > noise(0) ? grid.find((_, i) => decays(i)) : undefined;
    return { dispersion: plot(2 * (top ?? cutOff ?? Math.sqrt(fastRate / least))), unbounded };
  }
  const below = grid.findLastIndex((k, i) => k < top && decays(i));
  const above = grid.findIndex((k, i) => k > top && decays(i));
  const from = below < 0 ? 0 : edge(growthAt, Math.min(top, grid[below + 1]), grid[below]);
  const to = above < 0 ? undefined : edge(growthAt, Math.max(top, grid[above - 1]), grid[above]);
  const { re, im } = leading(top);
  return {
    dispersion: plot(Math.max(1.25 * (to ?? 2 * top), 1.6 * top)),
    fastest: {
      wavenumber: top,
      wavelength: (2 * Math.PI) / top,
      growth: re,
      frequency: Math.abs(im),
      band: { from, to },
    },
    unbounded,
  };
}
