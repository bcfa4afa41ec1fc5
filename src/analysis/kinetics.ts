import { differentiate } from "../expression/differentiate.ts";
import { compile } from "../expression/emit-javascript.ts";
import { helpers } from "../expression/operators.ts";
import type { Expression, Scope } from "../expression/tree.ts";
import { range } from "../geometry/vector.ts";
import { nullSpace } from "./least-squares.ts";

/** The reaction as a function of the species alone. */
export interface Kinetics {
  rates(values: number[]): number[];
  jacobian(values: number[]): number[][];
}

export function kineticsOf(reactions: Expression[], scope: Scope): Kinetics {
  const vectorOf = (expressions: Expression[]) => {
    const run = compile(expressions);
    return (species: number[]) => {
      const out: number[] = [];
      run({ ...scope, species }, out);
      return out;
    };
  };
  const rows = reactions.map((reaction) =>
    vectorOf(reactions.map((_, index) => differentiate(reaction, { kind: "species", index }))),
  );
  return { rates: vectorOf(reactions), jacobian: (values) => rows.map((row) => row(values)) };
}

/**
 * State `index` of a fixed sequence that ranges over three decades either side of `sizes` or of 1. A quarter of the
 * states have negative entries.
 */
export function trialState(sizes: number[], index: number): number[] {
  const decades = 1 + (index % 3);
  return sizes.map((size, i) => {
    const sign = index % 4 === 3 && helpers.random(2 * i + 1, index) < 0.6 ? -1 : 1;
    return sign * (index % 5 === 4 ? 1 : size) * 10 ** (decades * (2 * helpers.random(2 * i, index) - 1));
  });
}

/** Row-reduces, so that each sum involves few species. */
function reduced(basis: number[][]): number[][] {
  const rows = basis.map((row) => [...row]);
  for (const row of rows) {
    const largest = Math.max(...row.map(Math.abs));
    const pivot = row.findIndex((value) => Math.abs(value) > 1e-3 * largest);
    const lead = row[pivot];
    row.forEach((value, j) => (row[j] = value / lead));
    for (const other of rows) {
      const factor = other === row ? 0 : other[pivot];
      other.forEach((value, j) => (other[j] = value - factor * row[j]));
    }
  }
  return rows.map((row) => row.map((value) => (Math.abs(value) < 1e-9 ? 0 : value)));
}

/** The weights w of the sums w . u that the reaction never changes. */
export function conservedSums(kinetics: Kinetics, sizes: number[]): number[][] {
  const samples = range(64 + 4 * sizes.length)
    .map((index) => kinetics.rates(trialState(sizes, index)))
    .filter((rates) => rates.every(Number.isFinite));
  if (samples.length < 2 * sizes.length) return [];
  // Without this a slow species beside a fast one would pass for a constant.
  const typical = sizes.map((_, i) => {
    const moving = samples.map((rates) => Math.abs(rates[i])).filter((rate) => rate > 0);
    return moving.sort((a, b) => a - b)[moving.length >> 1] ?? 1;
  });
  const unscaled = (row: number[]) => row.map((value, i) => value / typical[i]);
  const sums = reduced(nullSpace(samples.map(unscaled))).map(unscaled);
  return sums.map((weights) => {
    const least = Math.min(...weights.filter((weight) => weight !== 0).map(Math.abs));
    return weights.map((weight) => Number((weight / least).toPrecision(12)));
  });
}
