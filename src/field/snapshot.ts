import { InputError } from "../errors.ts";
import { locate } from "../geometry/locate.ts";
import { basisAt } from "../geometry/space-basis.ts";
import type { Space } from "../geometry/types.ts";
import { formatPoint } from "../geometry/vector.ts";
import type { Model } from "../problem/model.ts";
import { difference, expressionOnPatches, normsOver } from "./difference.ts";
import { extremes } from "./extremes.ts";
import { elementBreaks } from "./grid.ts";
import { basisIntegrals, type Norms } from "./integrals.ts";
import { type PatchField, patchFields } from "./patch-field.ts";

export type { Norms };

export interface SpeciesSummary {
  /** Of the field, not of its coefficients, as is `max`. */
  min: number;
  max: number;
  integral: number;
  probes: number[];
  /** Absolute, against the species' `exact`. */
  error?: Norms;
}

type PointBasis = ReturnType<typeof basisAt>;

/** Probes are located once for all the frames of a run. */
const probeBases = new WeakMap<Space, { probes: Model["probes"]; bases: PointBasis[] }>();

function basisAtPoint(space: Space, point: readonly number[]): PointBasis {
  const { physicalDimension } = space.domain;
  const coordinates = Array.from(point ?? []);
  if (coordinates.length !== physicalDimension || !coordinates.every(Number.isFinite)) {
    throw new InputError(`a point must be a list of ${physicalDimension} finite numbers, not ${JSON.stringify(point)}`);
  }
  const location = locate(space.domain, coordinates);
  if (!location) throw new InputError(`the point ${formatPoint(point)} is outside the domain`);
  return basisAt(space, location);
}

function combine({ dofs, values }: PointBasis, coefficients: Float64Array): number {
  return values.reduce((sum, value, a) => sum + value * coefficients[dofs[a]], 0);
}

/** The fields of a run at one time. It stays valid when the run goes on or is destroyed. */
export class Snapshot {
  readonly time: number;
  readonly species: readonly string[];
  /** @internal */
  readonly space: Space;
  /** @internal */
  readonly model: Model;
  /** @internal */
  readonly parameters: number[];
  readonly #coefficients: Float64Array[];

  /** @internal */
  constructor(space: Space, model: Model, time: number, coefficients: Float64Array[], parameters: number[]) {
    this.time = time;
    this.species = model.species.map(({ name }) => name);
    this.space = space;
    this.model = model;
    this.parameters = [...parameters];
    this.#coefficients = coefficients;
  }

  /** The spline coefficients, as `setField` takes them. They are not the field's values at any points. */
  coefficients(species: string): Float64Array {
    const index = this.species.indexOf(species);
    if (index < 0) throw new InputError(`there is no species "${species}"; the problem has ${this.species.join(", ")}`);
    return this.#coefficients[index];
  }

  /** @internal */
  patchFields(species: string): PatchField[] {
    return patchFields(this.space, this.coefficients(species));
  }

  /** The values at physical points. */
  sample(species: string, points: readonly (readonly number[])[]): number[] {
    const coefficients = this.coefficients(species);
    return points.map((point) => combine(basisAtPoint(this.space, point), coefficients));
  }

  /** The values at the problem's `output.probes`. */
  probes(species: string): number[] {
    const coefficients = this.coefficients(species);
    const { probes } = this.model;
    if (probeBases.get(this.space)?.probes !== probes) {
      probeBases.set(this.space, { probes, bases: probes.map((point) => basisAtPoint(this.space, point)) });
    }
    return probeBases.get(this.space)!.bases.map((basis) => combine(basis, coefficients));
  }

  integral(species: string): number {
    const coefficients = this.coefficients(species);
    const integrals = basisIntegrals(this.space);
    let sum = 0;
    for (let i = 0; i < integrals.length; i++) sum += integrals[i] * coefficients[i];
    return sum;
  }

  /** The least and the greatest value of the field. */
  range(species: string): [min: number, max: number] {
    return extremes(this.patchFields(species), elementBreaks(this.space), Math.max(...this.space.degrees));
  }

  norms(species: string): Norms {
    return normsOver([this.space], this.patchFields(species));
  }

  /** The norms of the difference from the species' `exact`, if the problem gives one. */
  error(species: string): Norms | undefined {
    const fields = this.patchFields(species);
    const { exact } = this.model.species[this.species.indexOf(species)];
    if (!exact) return undefined;
    return normsOver(
      [this.space],
      difference(fields, expressionOnPatches(this.space.domain, exact, this.time, this.parameters)),
    );
  }

  /** The norms of the difference from a run on the same geometry, whose mesh may differ. */
  distanceTo(other: Snapshot, species: string): Norms {
    return normsOver([this.space, other.space], difference(this.patchFields(species), other.patchFields(species)));
  }

  summary(): Record<string, SpeciesSummary> {
    return Object.fromEntries(
      this.species.map((name) => {
        const [min, max] = this.range(name);
        const error = this.error(name);
        return [name, { min, max, integral: this.integral(name), probes: this.probes(name), ...(error && { error }) }];
      }),
    );
  }
}
