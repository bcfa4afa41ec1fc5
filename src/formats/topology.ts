import { InputError } from "../errors.ts";
import { findSides } from "../geometry/interfaces.ts";
import { normalisePatches } from "../geometry/normalise.ts";
import { joiningTolerances } from "../geometry/tolerance.ts";
import type { PatchesInput, PatchInput, Side } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";

/** A patch's position in the list, from 0, and one of its sides, from 1. */
export type NumberedSide = [patch: number, side: number];

const MOST_BOUNDARY_ENTRIES = 64 * LIMITS.patches;

/** What a file declares about the sides of its patches. */
export class Topology {
  readonly #patches: PatchInput[];
  readonly #ids: number[];
  readonly #positions: Map<number, number>;
  readonly #boundaries = new Map<string, NumberedSide[]>();
  #boundaryEntries = 0;
  #sides: Side[][] | undefined;

  /** `ids` are the file's own numbers for the patches. */
  constructor(patches: PatchInput[], ids: number[]) {
    this.#patches = patches;
    this.#ids = ids;
    this.#positions = new Map(ids.map((id, position) => [id, position]));
  }

  side(id: number, side: number): NumberedSide {
    const patch = this.#positions.get(id);
    if (patch === undefined) throw new InputError(`There is no patch ${id}.`);
    const sides = 2 * this.#patches[patch].degrees.length;
    if (!Number.isInteger(side) || side < 1 || side > sides) {
      throw new InputError(`Patch ${id} has sides 1 to ${sides}, and no side ${side}.`);
    }
    return [patch, side];
  }

  /** A name that is used again gains the further sides. */
  nameBoundary(name: string, sides: NumberedSide[]): void {
    if ((this.#boundaryEntries += 1 + sides.length) > MOST_BOUNDARY_ENTRIES) {
      throw new InputError(`The boundaries list more than ${MOST_BOUNDARY_ENTRIES} sides, which is the limit.`);
    }
    if (sides.length === 0) return;
    const known = this.#boundaries.get(name) ?? [];
    for (const side of sides) known.push([...side]);
    this.#boundaries.set(name, known);
  }

  /** Interfaces are found from the geometry alone, so a declared one whose sides lie apart would become a slit. */
  checkInterface(a: NumberedSide, b: NumberedSide): void {
    this.#sides ??= joinedSides(this.#patches);
    const [ours, theirs] = [a, b].map(([patch, side]) => this.#sides![patch][side - 1]);
    if (ours.kind === "interface" && ours.patch === b[0] && ours.side + 1 === b[1]) return;
    if (ours.kind === "collapsed" && theirs.kind === "collapsed") return;
    const [first, second] = [a, b].map(([patch, side]) => `side ${side} of patch ${this.#ids[patch]}`);
    throw new InputError(
      `An interface is declared between ${first} and ${second}, but they do not coincide point by point, ` +
        "so they cannot be joined. Mend the control points, or remove the interface.",
    );
  }

  toInput(): PatchesInput {
    const patches = this.#patches;
    return this.#boundaries.size > 0 ? { patches, boundaries: Object.fromEntries(this.#boundaries) } : { patches };
  }
}

function joinedSides(inputs: PatchInput[]): Side[][] {
  const patches = normalisePatches(inputs);
  return findSides(patches, joiningTolerances(patches));
}
