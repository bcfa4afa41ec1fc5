import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { lawExpressions } from "../../src/discretisation/physics.ts";
import type { Scaling } from "../../src/discretisation/scaling.ts";
import { compile } from "../../src/expression/emit-javascript.ts";

/** Evaluates the diffusions and the boundary data at one point at a time. */
export class Coefficients {
  readonly scope: {
    position: Float64Array;
    normal: Float64Array;
    species: Float64Array;
    parameters: number[];
    time: number;
    point: number;
  };
  private readonly scaling: Scaling;
  private readonly out = new Float64Array(9);
  private readonly diffusions: ReturnType<typeof compile>[];
  private readonly conditions: ReturnType<typeof compile>[][];

  constructor({ physics, scaling }: Discretisation) {
    const species = new Float64Array(physics.reactions.length);
    this.scope = {
      position: new Float64Array(3),
      normal: new Float64Array(3),
      species,
      parameters: [],
      time: 0,
      point: 0,
    };
    this.scaling = scaling;
    this.diffusions = physics.diffusions.map(({ entries }) => compile(entries));
    this.conditions = physics.laws.map((list) => list.map((one) => compile(lawExpressions(one))));
  }

  setCoordinate(c: number, scaled: number): void {
    this.scope.position[c] = (this.scaling.origin[c] ?? 0) + this.scaling.length * scaled;
  }

  /** Its entries, which last until the next call. */
  diffusion(species: number): Float64Array {
    this.diffusions[species](this.scope, this.out);
    return this.out;
  }

  /** The law's value and its transfer. */
  condition(species: number, index: number): Float64Array {
    this.out[1] = 0;
    this.conditions[species][index](this.scope, this.out);
    return this.out;
  }
}
