// The entry "morphiga": the solver.
export { DeviceError, InputError, MorphigaError, SolveError, type Place } from "../src/errors.ts";
export type { Norms, Snapshot, SpeciesSummary } from "../src/field/snapshot.ts";
export type { DomainDescription } from "../src/geometry/describe.ts";
export type { PatchesInput, PatchInput, ShapeInput } from "../src/geometry/types.ts";
export type { ConditionInput, Formula, Problem, SchemeName, SpeciesInput } from "../src/problem/types.ts";
export type {
  AdvanceOptions,
  Brush,
  Ensemble,
  GpuField,
  Progress,
  Simulation,
  SimulationOptions,
  Statistics,
  VelocityGrid,
  Warning,
} from "./api.ts";
export { readCheckpoint } from "./checkpoint.ts";
export { describeProblem, type ProblemDescription } from "./describe-problem.ts";
export { createEnsemble } from "./ensemble.ts";
export { createSimulation } from "./simulation.ts";
