import type { Dispersion, FastestWave } from "./dispersion.ts";
import type { Complex } from "./eigenvalues.ts";

export interface Pattern extends FastestWave {
  /** Where a diffusion is a matrix: the unit vector along which this wave varies. */
  direction?: number[];
  /** Per parametric direction, enough elements for this pattern at the problem's degree. */
  mesh: { degree: number[]; elements: number[] };
  /** Whether the problem's own mesh is at least that fine. */
  resolved: boolean;
}

export interface SteadyState {
  /** One per species. */
  values: number[];
  /** Whether it is one of a continuum of states with the same conserved sums. */
  family: boolean;
  /** Of the reaction's Jacobian, in falling order of the real part. Empty where there is no derivative. */
  eigenvalues: Complex[];
  /** Under uniform changes that keep the conserved sums. `marginal`: the linear terms do not decide. */
  stability: "stable" | "unstable" | "marginal";
  /**
   * `turing` and `wave`: diffusion makes a steady or an oscillating wave grow, where a uniform change would not.
   * `hopf` and `uniform`: a uniform change grows, with or without oscillation. There may be a `pattern` as well.
   */
  instability: "none" | "turing" | "wave" | "hopf" | "uniform";
  /** Absent where there is no derivative, or a diffusion is negative. */
  dispersion?: Dispersion;
  pattern?: Pattern;
  notes: string[];
}

export interface Analysis {
  species: string[];
  /** Sums of weight times species that the reaction keeps, and their mean values in the initial data. */
  conserved: { weights: number[]; value: number }[];
  /** The nearest to the mean of the initial data comes first. */
  states: SteadyState[];
  /** What the analysis assumed or left out. */
  notes: string[];
}
