import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { Model } from "../../src/problem/model.ts";
import type { SchemeName } from "../../src/problem/types.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import type { Backend } from "../backend.ts";
import { stoppingFor } from "../solvers/stopping.ts";
import { bdf2, sbdf2 } from "./multistep.ts";
import { sinceStart, type Scheme, type Stages } from "./scheme.ts";
import type { Advance } from "./step-size.ts";
import { strang } from "./strang.ts";

const SCHEMES: Record<SchemeName, Scheme> = { bdf2, sbdf2, strang };

export function stageForm({ scheme, substeps, tolerance }: Model["time"]): StageForm {
  // Stiff kinetics jitter at the sub-steps' tolerance, which must stay below the time steps' own.
  return {
    ...SCHEMES[scheme].reaction,
    twoOffsets: scheme === "strang" && tolerance !== undefined,
    substeps,
    tolerance: Math.max(1e-6, Math.min(1e-4, (tolerance ?? 1) / 10)),
  };
}

/**
 * Queues an advance and its commit. Under error control, two steps are compared with one of twice the size. That
 * costs half as much again, and unlike a difference of past levels it also sees the error of the splitting.
 */
export function queueAdvance(
  backend: Backend,
  { model, physics }: Discretisation,
  { end, h, steps, past }: Advance,
  lenient: boolean,
): void {
  const scheme = SCHEMES[model.time.scheme];
  const { tolerance } = model.time;
  const stages: Stages = {
    nonlinear: physics.nonlinear,
    combine: (into, combination) => backend.combine(into, combination),
    solve: (stage, guessError) =>
      backend.solve({
        ...stage,
        stopping: stoppingFor(guessError, backend.precision, {
          tolerance: model.solverTolerance,
          advects: physics.advects,
        }),
      }),
  };
  const continues = steps === 2;
  if (past.length === 0) {
    scheme.start(stages, end, h, tolerance !== undefined);
  } else if (continues) {
    scheme.step(stages, { end, h: 2 * h, continues: false, past, into: "coarse" });
    scheme.step(stages, { end: end - h, h, continues: false, past, into: "half" });
    scheme.step(stages, { end, h, continues, past: [h, past[0]], into: "result" });
  } else {
    scheme.step(stages, { end, h, continues, past, into: "result" });
  }
  backend.commit({
    change: sinceStart({ continues }, "result"),
    ...scheme.memory({ continues }),
    control: tolerance === undefined ? undefined : { tolerance, lenient },
  });
}
