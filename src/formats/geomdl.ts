import { InputError } from "../errors.ts";
import type { PatchesInput, PatchInput } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";
import { Budget, checkNodeCount } from "./budget.ts";
import { plainJson, readJson } from "./json.ts";
import { locate } from "./locate.ts";
import { parseNumber } from "./numbers.ts";

/** The endings of the keys of each direction. */
const SUFFIXES = new Map([
  ["curve", [""]],
  ["surface", ["_u", "_v"]],
  ["volume", ["_u", "_v", "_w"]],
]);

/** A part of the document, which knows its path. */
class Item {
  readonly value: unknown;
  readonly #path: (string | number)[];

  constructor(value: unknown, path: (string | number)[]) {
    this.value = value;
    this.#path = path;
  }

  get(key: string | number): Item {
    if (typeof this.value !== "object" || this.value === null) throw this.#expected("an object");
    return new Item((this.value as Record<string, unknown>)[key], [...this.#path, key]);
  }

  get present(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  length(expected?: number): number {
    if (!Array.isArray(this.value)) throw this.#expected("a list");
    const found = this.value.length;
    if (expected === undefined || found === expected) return found;
    const cure = found > expected ? " If it has decimal commas (0,5), write points instead (0.5)." : "";
    throw this.error(`Expected ${expected} entries, but found ${found}.${cure}`);
  }

  number(): number {
    const { value } = this;
    if (typeof value === "string") return this.locate(() => parseNumber(value));
    if (!Number.isFinite(value)) throw this.#expected("a finite number");
    return value as number;
  }

  numbers(count: number): number[] {
    this.length(count);
    return (this.value as unknown[]).map((value, i) => (Number.isFinite(value) ? Number(value) : this.get(i).number()));
  }

  error(reason: string): InputError {
    return new InputError(reason, { path: this.#path });
  }

  locate<T>(read: () => T): T {
    return locate(() => ({ path: this.#path }), read);
  }

  #expected(what: string): InputError {
    return this.error(this.present ? `Expected ${what}, as NURBS-Python writes it.` : `This is missing: give ${what}.`);
  }
}

/** The JSON of NURBS-Python (geomdl): curves, surfaces or volumes. */
export function readGeomdl(text: string): PatchesInput {
  checkNodeCount(text, "[{:", LIMITS.controlPoints + 32 * LIMITS.patches);
  const shape = new Item(readJson(plainJson(text)), []).get("shape");
  const type = shape.get("type").value;
  const suffixes = typeof type === "string" && SUFFIXES.get(type.trim().toLowerCase());
  if (!suffixes) throw shape.get("type").error('Expected "curve", "surface" or "volume".');
  const data = shape.get("data");
  const count = data.length();
  if (count === 0) throw data.error("The list of shapes is empty.");
  if (shape.get("count").present && shape.get("count").number() !== count) {
    throw shape.get("count").error(`This does not match "data", which lists ${count}.`);
  }
  const budget = new Budget();
  return { patches: Array.from({ length: count }, (_, i) => readPatch(data.get(i), suffixes, budget)) };
}

function readPatch(item: Item, suffixes: string[], budget: Budget): PatchInput {
  refuseTrims(item.get("trims"));
  const points = item.get("control_points").get("points");
  const weights = item.get("control_points").get("weights");
  const degrees = suffixes.map((suffix) => item.get(`degree${suffix}`).number());
  const counts = suffixes.map((suffix) => (suffix ? item.get(`size${suffix}`).number() : points.length()));
  const size = item.locate(() => budget.addPatch(degrees, counts));
  const knots = suffixes.map((suffix, k) => item.get(`knotvector${suffix}`).numbers(counts[k] + degrees[k] + 1));

  points.length(size);
  const dimension = Math.min(points.get(0).length(), 3);
  // The file runs through v fastest, then u, then w.
  const [countU, countV = 1] = counts;
  const order = Array.from({ length: size }, (_, index) => {
    const inLayer = index % (countU * countV);
    return index - inLayer + countV * (inLayer % countU) + Math.floor(inLayer / countU);
  });
  const patch = { degrees, knots, points: order.map((stored) => points.get(stored).numbers(dimension)) };
  if (!weights.present) return patch;
  const storedWeights = weights.numbers(size);
  return { ...patch, weights: order.map((stored) => storedWeights[stored]) };
}

function refuseTrims(trims: Item): void {
  if (!trims.present) return;
  const curves = Array.isArray(trims.value) ? trims : trims.get("data");
  if (curves.present ? curves.length() > 0 : trims.get("count").value !== 0) {
    throw trims.error("The surface is trimmed, which is not supported. Describe the domain by untrimmed patches.");
  }
}
