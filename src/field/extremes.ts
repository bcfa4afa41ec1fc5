import { elementCount, type Grid, gridPoint, pointCount, slabs, subdivide } from "./grid.ts";

/** A function of one patch's parameters. */
export interface PatchFunction {
  at(parameters: number[]): number;
  onGrid(grid: Grid): Float64Array;
}

/** A sample that is no lower than its neighbours, once multiplied by the sign in hand. */
interface Peak {
  patch: number;
  start: number[];
  /** The distance to the farther neighbour, per direction. */
  reach: number[];
  /** The top of the parabolas through the neighbours. It tells apart many spots of nearly one height. */
  promise: number;
}

const PEAKS = 12;
const SAMPLES = 40_000;

function collectPeaks(peaks: Peak[], patch: number, grid: Grid, values: Float64Array, sign: number): void {
  const strides = grid.map((_, k) => pointCount(grid.slice(0, k)));
  const row = grid[0].length;
  for (let index = 0, column = 0; index < values.length; index++, column = column + 1 < row ? column + 1 : 0) {
    const value = sign * values[index];
    if (column > 0 && sign * values[index - 1] >= value) continue;
    if (column + 1 < row && sign * values[index + 1] > value) continue;
    let promise = value;
    for (let k = 0; k < grid.length; k++) {
      const i = Math.floor(index / strides[k]) % grid[k].length;
      const before = i > 0 ? value - sign * values[index - strides[k]] : NaN;
      const after = i + 1 < grid[k].length ? value - sign * values[index + strides[k]] : NaN;
      if (before <= 0 || after < 0) promise = NaN;
      else if (before + after > 0) promise += (before - after) ** 2 / (8 * (before + after));
    }
    if (!Number.isFinite(promise) || (peaks.length === PEAKS && promise <= peaks[PEAKS - 1].promise)) continue;
    const start = gridPoint(grid, index);
    const reach = grid.map((line, k) => {
      const i = line.indexOf(start[k]);
      return Math.max(start[k] - (line[i - 1] ?? start[k]), (line[i + 1] ?? start[k]) - start[k]);
    });
    peaks.push({ patch, start, reach, promise });
    peaks.sort((a, b) => b.promise - a.promise).splice(PEAKS);
  }
}

/** Compass search, which needs no derivative and so also finds a peak on a kink or on the boundary. */
function climb(f: PatchFunction, { start, reach }: Peak, sign: number): number {
  let point = start;
  let best = sign * f.at(point);
  for (let scale = 0.5, sweep = 0; scale > 1e-6 && sweep < 200; sweep++) {
    const before = best;
    for (let move = 0; move < 2 * start.length; move++) {
      const k = move >> 1;
      const trial = point.with(k, Math.min(1, Math.max(0, point[k] + (move & 1 ? scale : -scale) * reach[k])));
      const value = sign * f.at(trial);
      if (value > best && value < Infinity) [best, point] = [value, trial];
    }
    if (!(best > before)) scale /= 2;
  }
  return best;
}

/**
 * The least and greatest value over all patches, given the breaks of each. Samples include the edges, corners and middle
 * of every element, and the most promising are refined. Both are NaN if no sample is finite.
 */
export function extremes(
  functions: readonly PatchFunction[],
  breaks: readonly Grid[],
  degree: number,
): [number, number] {
  const elements = elementCount(breaks);
  const pieces = 2 * Math.max(1, Math.min(degree + 1, Math.floor((SAMPLES / elements) ** (1 / breaks[0].length) / 2)));
  const searches = [-1, 1].map((sign) => ({ sign, peaks: [] as Peak[] }));
  functions.forEach((f, patch) => {
    for (const slab of slabs(
      breaks[patch].map((line) => subdivide(line, pieces)),
      2,
    )) {
      const values = f.onGrid(slab);
      for (const { sign, peaks } of searches) collectPeaks(peaks, patch, slab, values, sign);
    }
  });
  const [min, max] = searches.map(({ sign, peaks }) =>
    peaks.length ? sign * Math.max(...peaks.map((peak) => climb(functions[peak.patch], peak, sign))) : NaN,
  );
  return [min, max];
}
