import type { PatchesInput, ShapeInput } from "../geometry/types.ts";

export type Formula = number | string;

export type SchemeName = "bdf2" | "strang" | "sbdf2";

export type ConditionInput = (
  { dirichlet: Formula } | { flux: Formula } | { robin: { coefficient: Formula; ambient: Formula } }
) & {
  /** Limits the condition to where this is not 0. It may read the position, the normal and the parameters. */
  where?: Formula;
};

export interface SpeciesInput {
  diffusion: Formula | Formula[][];
  reaction?: Formula;
  initial: Formula;
  exact?: Formula;
  /** By boundary name, or `all` for those not named. In a list, the first condition that applies at a point holds. */
  boundary?: Record<string, ConditionInput | ConditionInput[]>;
}

/** A problem as users write it. */
export interface Problem {
  $schema?: string;
  version?: 1;
  name?: string;
  description?: string;
  geometry: ShapeInput | PatchesInput | { file: string };
  mesh?: {
    degree?: number | number[];
    elements?: number | number[];
    /** Gauss points per element and direction. */
    quadrature?: number;
  };
  parameters?: Record<string, number>;
  species: Record<string, SpeciesInput>;
  velocity?: Formula[];
  /** For `random()`. */
  seed?: number;
  time: {
    end: number;
    step?: number;
    tolerance?: number;
    scheme?: SchemeName;
    /** Fixes the number of RK4 sub-steps, which otherwise each point picks for itself. */
    substeps?: number;
    /** Stop once no species changes faster than this, per unit of time and relative to its size. */
    steady?: number;
  };
  solver?: {
    /** Fixes the relative residual at which a linear solve ends. */
    tolerance?: number;
  };
  output?: { every?: number; times?: number[]; probes?: number[][] };
}
