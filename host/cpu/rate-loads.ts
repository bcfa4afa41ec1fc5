import type { Stage, Vector } from "../backend.ts";
import { combine } from "./local-vectors.ts";

interface Remembered {
  level: Float64Array[];
  load: Float64Array[];
}

/** A pair of adaptive steps meets three levels. */
const LEVELS = 3;

function equal(first: Float64Array, second: Float64Array): boolean {
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

/**
 * With no flow, the load of `sbdf2` is M times the offsets, plus multiples of load(f(level)). Each level serves two
 * steps, so that is remembered, which halves the work at the quadrature points. Levels are recognised by their values:
 * a run that has just been resumed and remembers nothing gets the same bits.
 */
export class RateLoads {
  /** The least recently used first. */
  private readonly remembered: Remembered[] = [];

  /** `integrate` writes load(f(level)). Writes the rates' part to `loads`, and what M must multiply to `carried`. */
  assemble(
    { terms }: Stage,
    vector: (name: Vector) => Float64Array[],
    integrate: (level: Float64Array[], out: Float64Array[]) => void,
    { loads, carried }: { loads: Float64Array[]; carried: Float64Array[] },
  ): void {
    const rates = terms.map(({ offset, keptAs }) => {
      if (keptAs || !offset) return this.loadOf(vector(keptAs ?? "state"), integrate);
      carried.forEach((level, s) => combine(level, 1, vector("state")[s], offset[0], vector(offset[1])[s]));
      return this.loadOf(carried, integrate);
    });
    const [first, second] = terms;
    const { weight = 0, offset = [0, "state"] } = terms.find((term) => term.offset) ?? {};
    loads.forEach((load, s) => {
      combine(load, first.rate ?? 0, rates[0][s], second?.rate ?? 0, rates.at(-1)![s]);
      combine(carried[s], weight * offset[0], vector(offset[1])[s], 0, vector("state")[s]);
    });
  }

  private loadOf(
    level: Float64Array[],
    integrate: (level: Float64Array[], out: Float64Array[]) => void,
  ): Float64Array[] {
    const { remembered } = this;
    const index = remembered.findIndex((one) => one.level.every((values, s) => equal(values, level[s])));
    const blank = (): Float64Array[] => level.map(({ length }) => new Float64Array(length));
    const full = remembered.length === LEVELS;
    const entry = index >= 0 || full ? remembered.splice(Math.max(index, 0), 1)[0] : { level: blank(), load: blank() };
    if (index < 0) {
      entry.level.forEach((values, s) => values.set(level[s]));
      integrate(entry.level, entry.load);
    }
    remembered.push(entry);
    return entry.load;
  }
}
