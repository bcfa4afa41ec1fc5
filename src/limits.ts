/** Input past these is refused before anything is allocated for it. */
export const LIMITS = {
  problemBytes: 16 * 2 ** 20,
  geometryBytes: 64 * 2 ** 20,
  nesting: 64,
  expressionLength: 10_000,
  /** Of all the expressions in a problem together. */
  allExpressionsLength: 1_000_000,
  /** Of a species or a parameter. */
  nameLength: 64,
  /** In the list for one boundary. */
  conditions: 64,
  /** Gauss points per element and direction. */
  quadrature: 16,
  species: 32,
  parameters: 256,
  degree: 8,
  patches: 4096,
  controlPoints: 2_000_000,
  /** Along one direction of one patch. */
  elements: 16_384,
  /** Degrees of freedom times species. */
  unknowns: 20_000_000,
  quadraturePoints: 130_000_000,
  /** In the stencil of one matrix. A box stores none. */
  matrixEntries: 250_000_000,
  /** Solved together in one ensemble. */
  members: 1024,
  /** In one sweep, over all its shards. */
  sweepMembers: 16_384,
  /** Runs in one convergence study. */
  levels: 16,
  probes: 10_000,
  frames: 100_000,
  /** In one picture. */
  pixels: 2 ** 26,
  /** RK4 sub-steps, rejected ones included, at one point in one time step. */
  reactionSubsteps: 2000,
} as const;
