// The entry "morphiga/studies": whether to trust a solution, and where to look for a pattern.
export type { Dispersion } from "../src/analysis/dispersion.ts";
export type { Analysis, Pattern, SteadyState } from "../src/analysis/types.ts";
export { analyse } from "./studies/analyse.ts";
export { converge, type Convergence, type ConvergenceRun, type ConvergeOptions } from "./studies/converge.ts";
export type { ConvergenceLevel, SpeciesConvergence } from "./studies/orders.ts";
export { drawConvergence, drawDispersion } from "./studies/plots.ts";
export type { ErrorEstimate } from "./studies/richardson.ts";
export { mergeSweep, type MergedSweep } from "./studies/sweep-merge.ts";
export { drawSweep, sweepCsv } from "./studies/sweep-output.ts";
export type { Shard, SweepPlan } from "./studies/sweep-plan.ts";
export type { SweepMember } from "./studies/sweep-record.ts";
export { sweep, type Sweep, type SweepOptions } from "./studies/sweep.ts";
export type { Resolution, StudyOptions, StudyProgress } from "./studies/trial.ts";
export type { SpeciesVerification, Verification } from "./studies/verdict.ts";
export { verify } from "./studies/verify.ts";
