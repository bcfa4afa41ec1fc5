import type { Expression } from "../expression/tree.ts";
import type { SchemeName } from "./types.ts";

export type Condition = (
  | { kind: "dirichlet"; value: Expression }
  | { kind: "flux"; value: Expression }
  | { kind: "robin"; coefficient: Expression; ambient: Expression }
) & {
  /** Reads neither the time nor a species. */
  where?: Expression;
  /** Its place in the problem, for messages. */
  path: (string | number)[];
};

export interface SpeciesModel {
  name: string;
  /** A matrix is symmetric, and as wide as the physical dimension. */
  diffusion: Expression | Expression[][];
  reaction: Expression;
  /** Reads no species: where the problem names another one, its own `initial` stands in. Likewise `exact`. */
  initial: Expression;
  exact?: Expression;
  /** All of this species' conditions. */
  conditions: Condition[];
  /** By patch and side: the indices into `conditions` to try in turn. Where none applies the flux is zero. */
  sideConditions: number[][][];
}

/** A checked problem, with its expressions parsed and its names resolved against the domain. */
export interface Model {
  parameterNames: string[];
  parameters: number[];
  species: SpeciesModel[];
  /** One per physical dimension; absent if not given or all the number 0. */
  velocity?: Expression[];
  /** One `degrees` and `elements` entry per parametric direction. */
  mesh: { degrees: number[]; elements: number[]; quadrature?: number };
  /** Exactly one of `step` and `tolerance` is set. */
  time: { end: number; scheme: SchemeName; step?: number; tolerance?: number; substeps?: number; steady?: number };
  solverTolerance?: number;
  /** Increasing, from 0 to `time.end` inclusive. */
  outputTimes: number[];
  /** Each with as many coordinates as the physical dimension. */
  probes: number[][];
}
