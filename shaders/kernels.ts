import { applyOperator } from "./apply-operator.ts";
import { boundaryData } from "./boundary-data.ts";
import { combine } from "./combine.ts";
import { commitStep } from "./commit-step.ts";
import { departurePoints } from "./departure-points.ts";
import { estimateError } from "./estimate-error.ts";
import { gatherFluxes } from "./gather-fluxes.ts";
import type { Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { lineSolve } from "./line-solve.ts";
import { load } from "./load.ts";
import type { Reducer } from "./parts/reduction.ts";
import { prepareSolve } from "./prepare-solve.ts";
import { residual } from "./residual.ts";
import { scalars } from "./scalars.ts";
import { sumLines } from "./sum-lines.ts";
import { updateSolution } from "./update-solution.ts";
import { varyingDiffusion } from "./varying-diffusion.ts";

type Always =
  | "load"
  | "prepare"
  | "residual"
  | "lines0"
  | "sumLines"
  | "apply"
  | "update"
  | `${Exclude<Reducer, "estimate">}Scalars`
  | "combine"
  | "commit";
type Sometimes =
  "departures" | "boundary" | "varying" | "gatherFluxes" | "lines1" | "lines2" | "estimate" | "estimateScalars";
export type KernelName = Always | Sometimes;

/** All the kernels that a problem needs. Generating them also fills `layout.tables`. */
export function generateKernels(layout: Layout): Record<Always, Kernel> & Partial<Record<Sometimes, Kernel>> {
  const { physics, boundary, model } = layout.discretisation;
  return {
    ...(physics.advects && { departures: departurePoints(layout) }),
    load: load(layout),
    ...(boundary && { boundary: boundaryData(layout) }),
    ...(physics.diffusions.some(({ uniform }) => !uniform) && {
      varying: varyingDiffusion(layout),
      gatherFluxes: gatherFluxes(layout),
    }),
    prepare: prepareSolve(layout),
    residual: residual(layout),
    lines0: lineSolve(layout, 0),
    ...(layout.dimension > 1 && { lines1: lineSolve(layout, 1) }),
    ...(layout.dimension > 2 && { lines2: lineSolve(layout, 2) }),
    sumLines: sumLines(layout),
    apply: applyOperator(layout),
    update: updateSolution(layout),
    residualScalars: scalars(layout, "residual"),
    applyScalars: scalars(layout, "apply"),
    updateScalars: scalars(layout, "update"),
    commitScalars: scalars(layout, "commit"),
    combine: combine(layout),
    ...(model.time.tolerance !== undefined && {
      estimate: estimateError(layout),
      estimateScalars: scalars(layout, "estimate"),
    }),
    commit: commitStep(layout),
  };
}
