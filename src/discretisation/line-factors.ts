import type { Discretisation } from "./discretisation.ts";
import { solveDense } from "./dual-weights.ts";
import type { AxisMatrices } from "./separable.ts";
import type { Space } from "../geometry/types.ts";
import { product } from "../geometry/vector.ts";
import type { BandMatrix } from "../spline/band-matrix.ts";

/**
 * The inverse of a patch's separable M + c K, as a short sum of Kronecker products of one-dimensional inverses:
 *
 *     sum over j, k of  mix[k][j]  F0(j)^-1 x F1(k)^-1 x F2(k)^-1,     Fi(j) = shift[j] Mi + c Ki.
 *
 * The first shift is 1, which alone is the classical Kronecker preconditioner, exact on smooth fields. Stiffer systems
 * get more, spread geometrically over the spectrum. In two dimensions `mix` makes the sum equal to that many steps of
 * the alternating-direction method.
 */
export interface LineFactors {
  shifts: number;
  /** At `k * MOST_SHIFTS + j`. */
  mix: Float64Array;
  /** By direction, then shift: L D L^T, each row as 1 / D and then the entries of L leftwards from the diagonal. */
  factors: Float64Array[][];
}

export const MOST_SHIFTS = 4;
const SHIFT_SPACING = 25;

/** Per direction, the half-width of the factors. */
export function lineBands({ degrees, patches }: Space): number[] {
  return degrees.map((degree, k) => (patches.some(({ axes }) => axes[k].periodic) ? 2 * degree : degree));
}

/** Taking a ring's functions alternately from its two ends turns its cyclic band into a plain one, twice as wide. */
export function functionInRow(row: number, size: number, periodic: boolean): number {
  if (!periodic) return row;
  return row % 2 === 0 ? row / 2 : size - (row + 1) / 2;
}

/** Near the top of the spectrum of M^-1 K: the Rayleigh quotient of alternating signs. */
function largestEigenvalue({ mass, stiffness }: AxisMatrices): number {
  const energy = ({ width, values }: BandMatrix): number =>
    values.reduce((sum, value, i) => sum + (((i % width) - (width - 1) / 2) % 2 === 0 ? value : -value), 0);
  return energy(stiffness) / energy(mass);
}

/** `tolerated` is the condition number up to which one shift will do. */
function chooseShifts(matrices: AxisMatrices[], c: number, tolerated: number): { shifts: number[]; mix: number[][] } {
  const stiffnesses = matrices.map((axis) => c * largestEigenvalue(axis)).sort((a, b) => b - a);
  const condition = product(stiffnesses.map((one) => 1 + one)) / stiffnesses.reduce((sum, one) => sum + one, 1);
  if (!(condition > tolerated)) return { shifts: [1], mix: [[1]] };
  // The Kronecker product errs only where two directions are stiff at once, so the second stiffest sets the range.
  const planar = matrices.length === 2;
  const range = 1 + (planar ? 2 : 1) * stiffnesses[1];
  const count = Math.min(MOST_SHIFTS, Math.max(2, Math.ceil(0.5 + Math.log(range) / Math.log(SHIFT_SPACING))));
  const powers = Array.from({ length: count }, (_, j) => range ** (j / (count - 0.8)));
  if (!planar)
    return { shifts: powers, mix: powers.map((shift, k) => powers.map((_, j) => (j === k ? shift ** 2 : 0))) };
  const cauchy = (): number[][] => powers.map((a) => powers.map((b) => 2 / (a + b)));
  return {
    shifts: powers.map((power) => (power + 1) / 2),
    mix: powers.map((_, k) =>
      solveDense(
        cauchy(),
        powers.map((_, j) => Number(j === k)),
      ),
    ),
  };
}

type End = "free" | "fixed" | "joined";

/**
 * A patch that could float freely would answer a long step with jumps at its interfaces. This share of the stiffness
 * that a like neighbour has for a change across its whole width holds it in place.
 */
const TETHER = 0.5;

function factorise(
  { mass, stiffness }: AxisMatrices,
  [shift, c]: [number, number],
  band: number,
  periodic: boolean,
  ends: End[],
): Float64Array {
  const { rows: size, width, start } = mass;
  const rowOf = new Int32Array(size);
  for (let row = 0; row < size; row++) rowOf[functionInRow(row, size, periodic)] = row;
  const stride = band + 1;
  const factor = new Float64Array(size * stride);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < width; k++) {
      const distance = rowOf[i] - rowOf[(start[i] + k) % size];
      if (distance < 0 || distance > band) continue;
      factor[rowOf[i] * stride + distance] += shift * mass.values[i * width + k] + c * stiffness.values[i * width + k];
    }
  }
  const scaled = new Float64Array(stride);
  for (let row = 0, at = 0; row < size; row++, at += stride) {
    const end = row === 0 ? ends[0] : row === size - 1 ? ends[1] : "free";
    const fixed = end === "fixed";
    if (end === "joined") factor[at] += (TETHER / size) * c * stiffness.values[row * width + (width - 1) / 2];
    for (let k = Math.min(band, row); k >= 1; k--) {
      const other = at - k * stride;
      scaled[k] = factor[at + k];
      for (let l = Math.min(band, row); l > k; l--) scaled[k] -= scaled[l] * factor[other + l - k];
      factor[at + k] = fixed ? 0 : scaled[k] * factor[other];
      factor[at] -= scaled[k] * factor[at + k];
    }
    factor[at] = fixed ? 0 : 1 / factor[at];
  }
  return factor;
}

/** Per patch, for one species' M + c K. It costs a few operations per function of one line, so steps change freely. */
export function lineFactors({ space, separable, boundary }: Discretisation, species: number, c: number): LineFactors[] {
  const bands = lineBands(space);
  const fixedSides = boundary?.species[species].fixedSides;
  // A second shift pays sooner where each iteration also has stencils to read.
  const tolerated = space.domain.box ? 3 : 1.8;
  return separable.map((matrices, patch) => {
    const chosen = chooseShifts(matrices, c, tolerated);
    const mix = new Float64Array(MOST_SHIFTS * MOST_SHIFTS);
    chosen.mix.forEach((row, k) => mix.set(row, k * MOST_SHIFTS));
    const factors = matrices.map((axis, k) => {
      const { periodic } = space.patches[patch].axes[k];
      const ends = [2 * k, 2 * k + 1].map((side): End => {
        if (fixedSides?.[2 * matrices.length * patch + side]) return "fixed";
        return !periodic && space.domain.sides[patch][side].kind === "interface" ? "joined" : "free";
      });
      return chosen.shifts.map((shift) => factorise(axis, [shift, c], bands[k], periodic, ends));
    });
    return { shifts: chosen.shifts.length, mix, factors };
  });
}
