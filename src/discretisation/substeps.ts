/**
 * The constants of RK4's sub-step control. One more evaluation, at the new value, gives the third-order estimate
 * h/6 (k4 - k5) of a sub-step's error, and serves as the next sub-step's k1.
 */
export const SUBSTEP = {
  safety: 0.8,
  shrinkLimit: 0.1,
  growthLimit: 3,
  /** Errors count against a species' local value, but never against less than this share of its largest. */
  floorShare: 1e-2,
  /** Nor may its largest value count as less than this share of any other species', as it would at a start from 0. */
  crossShare: 1e-6,
  /**
   * The error must also stay below this share of h max(|k1|, |k2|), which holds RK4 within its region of stability. A
   * small deviation from a stiff equilibrium would otherwise grow until it reached the tolerance.
   */
  ofChange: 0.3,
  /** Relative errors below this are rounding. */
  noise: { f32: 2e-7, f64: 1e-14 },
} as const;

/** The form of a run's stages, on which the kernels at the quadrature points are specialised. */
export interface StageForm {
  /** Whether terms give a `duration` to integrate over, or a `rate`. */
  integrated: boolean;
  /** Whether the point moves along its characteristic while it reacts. */
  moving: boolean;
  /** Whether both terms of a stage may have an offset. */
  twoOffsets: boolean;
  /** The number of RK4 sub-steps; without it each point picks its own, to `tolerance`. */
  substeps?: number;
  tolerance: number;
}
