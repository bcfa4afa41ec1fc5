import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { SpacePatch } from "../../src/geometry/types.ts";
import { functionInRow, lineBands, MOST_SHIFTS, type LineFactors } from "../../src/discretisation/line-factors.ts";
import { generate, unroll } from "./generate.ts";

/** Solves `count` lines in place. Line n starts at `base + n * spacing`, and its row r lies `places[r]` on. */
type LineSolve = (
  factor: Float64Array,
  places: Int32Array,
  data: Float64Array,
  base: number,
  count: number,
  spacing: number,
) => void;

/** Lines solved together. Each substitution waits on the one before, and a second line fills the wait. */
const TOGETHER = 2;

function lineSolve(band: number): LineSolve {
  const sweep = (lines: number): string => {
    const each = (code: (n: number) => string): string => unroll(lines, code);
    const window = each((n) => unroll(band, (k) => `v${n}_${k} = -0;`));
    const entries = unroll(band, (k) => `const l${k} = factor[at + ${k + 1}];`);
    return `for (; line + ${lines} <= count; line += ${lines}) {
      ${each((n) => `const start${n} = base + (line + ${n}) * spacing;`)}
      ${each((n) => unroll(band, (k) => `let v${n}_${k} = -0;`))}
      for (let row = 0, at = 0; row < size; row++, at += ${band + 1}) {
        const place = places[row];
        ${entries}
        ${each(
          (
            n,
          ) => `const y${n} = data[start${n} + place] ${unroll(band, (k) => `- l${band - 1 - k} * v${n}_${band - 1 - k}`)};
          data[start${n} + place] = y${n};
          ${unroll(band - 1, (k) => `v${n}_${band - 1 - k} = v${n}_${band - 2 - k};`)}
          v${n}_0 = y${n};`,
        )}
      }
      ${window}
      for (let row = size - 1, at = row * ${band + 1}; row >= 0; row--, at -= ${band + 1}) {
        const place = places[row];
        const pivot = factor[at];
        ${entries}
        ${each(
          (n) => `const x${n} = data[start${n} + place] * pivot + v${n}_0;
          data[start${n} + place] = x${n};
          ${unroll(band, (k) => `v${n}_${k} = ${k + 1 < band ? `v${n}_${k + 1}` : ""} - l${k} * x${n};`)}`,
        )}
      }
    }`;
  };
  return generate(`return (factor, places, data, base, count, spacing) => {
    const size = places.length;
    let line = 0;
    ${sweep(TOGETHER)}
    ${sweep(1)}
  };`);
}

/** out = the sum over j of mix[row + j] scratch[j + 1] */
type Mix = (out: Float64Array, mix: Float64Array, row: number, scratch: Float64Array[], size: number) => void;

function generateMix(shifts: number): Mix {
  return generate(`return (out, mix, row, scratch, size) => {
    ${unroll(shifts, (j) => `const factor${j} = mix[row + ${j}], solved${j} = scratch[${j + 1}];`)}
    for (let i = 0; i < size; i++) out[i] = ${unroll(shifts, (j) => `factor${j} * solved${j}[i]`, " + ")};
  };`);
}

/** Applies `LineFactors` to a local vector. */
export class SeparableInverse {
  private readonly patches: SpacePatch[];
  private readonly solves: LineSolve[];
  private readonly places: Int32Array[][];
  private readonly scratch: Float64Array[] = [];
  private readonly mixes: Mix[] = [];
  private readonly largest: number;

  constructor({ space }: Discretisation) {
    this.patches = space.patches;
    this.solves = lineBands(space).map(lineSolve);
    this.largest = space.patches.reduce((most, { size }) => Math.max(most, size), 0);
    this.places = space.patches.map(({ axes }) => {
      let stride = 1;
      return axes.map(({ size, periodic }) => {
        const places = Int32Array.from({ length: size }, (_, row) => stride * functionInRow(row, size, periodic));
        stride *= size;
        return places;
      });
    });
  }

  /** In place. */
  apply(factors: LineFactors[], local: Float64Array): void {
    this.patches.forEach(({ offset, size, axes }, patch) => {
      const { shifts, mix } = factors[patch];
      const solve = (direction: number, shift: number, data: Float64Array, base: number): void =>
        this.solveLines(patch, direction, factors[patch].factors[direction][shift], data, base);
      if (shifts === 1) return axes.forEach((_, direction) => solve(direction, 0, local, offset));

      const part = local.subarray(offset, offset + size);
      const buffer = (index: number): Float64Array => (this.scratch[index] ??= new Float64Array(this.largest));
      for (let j = 0; j < shifts; j++) {
        buffer(j + 1).set(part);
        solve(0, j, buffer(j + 1), 0);
      }
      for (let k = 0; k < shifts; k++) {
        const mixed = k === 0 ? part : buffer(0);
        (this.mixes[shifts] ??= generateMix(shifts))(mixed, mix, k * MOST_SHIFTS, this.scratch, size);
        for (let direction = 1; direction < axes.length; direction++) solve(direction, k, mixed, 0);
        if (k > 0) add(part, mixed);
      }
    });
  }

  private solveLines(patch: number, direction: number, factor: Float64Array, data: Float64Array, base: number): void {
    const { axes, size } = this.patches[patch];
    const [solve, places] = [this.solves[direction], this.places[patch][direction]];
    if (direction === 0) return solve(factor, places, data, base, size / places.length, places.length);
    const inner = direction === 1 ? axes[0].size : axes[0].size * axes[1].size;
    for (let block = 0; block < size; block += inner * places.length)
      solve(factor, places, data, base + block, inner, 1);
  }
}

function add(into: Float64Array, from: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += from[i];
}
