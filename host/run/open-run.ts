import { discretise } from "../../src/discretisation/discretisation.ts";
import { InputError } from "../../src/errors.ts";
import { variablesOf } from "../../src/expression/inspect.ts";
import { suggestion } from "../../src/expression/names.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { checkParameters } from "../../src/problem/check-parameters.ts";
import type { Model } from "../../src/problem/model.ts";
import type { SimulationOptions } from "../api.ts";
import { checkFit, checkVelocityGrid, chooseGpu } from "./choose-gpu.ts";
import type { Prepared } from "./prepare.ts";
import { Run, type RunOptions } from "./run.ts";
import type { RunState } from "./stepper.ts";

const FINEST_SINGLE_TOLERANCE = 2e-6;

/** `base` with some parameters replaced by name, checked. */
export function withParameters(model: Model, base: number[], values: Record<string, number>): number[] {
  const parameters = [...base];
  for (const [name, value] of Object.entries(values)) {
    const index = model.parameterNames.indexOf(name);
    if (index < 0)
      throw new InputError(`there is no parameter "${name}".${suggestion(name, model.parameterNames)}`, {
        path: ["parameters"],
      });
    if (!Number.isFinite(value))
      throw new InputError(`this must be a finite number, not ${value}`, { path: ["parameters", name] });
    parameters[index] = value;
  }
  checkParameters(model, parameters);
  return parameters;
}

/** Whether two sets of parameters may put the boundary conditions in different places. */
export function movesConditions({ species }: Model, first: number[], second: number[]): boolean {
  const wheres = species.flatMap(({ conditions }) => conditions.flatMap(({ where }) => where ?? []));
  return variablesOf(wheres).some(
    (variable) => variable.kind === "parameter" && first[variable.index] !== second[variable.index],
  );
}

export async function openRun(
  prepared: Prepared,
  parameters: number[][],
  options: SimulationOptions & Pick<RunOptions, "warn" | "onFailure">,
  firstState: (run: Run) => RunState,
): Promise<Run> {
  const { domain, model } = prepared;
  const { velocity, warn, onFailure } = options;
  if (velocity) checkVelocityGrid(velocity, domain.physicalDimension, options.device !== undefined);
  const gpu = await chooseGpu(options);
  try {
    if (gpu) checkFit(gpu, prepared, parameters.length);
    const space = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
    const discretisation = discretise(space, { ...model, parameters: parameters[0] }, velocity !== undefined);
    const run = new Run(discretisation, parameters, { gpu, velocity, warn, onFailure });
    await run.start(firstState(run));
    for (const warning of prepared.warnings) warn(warning);
    if (gpu && (model.time.tolerance ?? 1) < FINEST_SINGLE_TOLERANCE) {
      const message = `a time.tolerance below ${FINEST_SINGLE_TOLERANCE} is lost in single precision's rounding, and may give more steps and a larger error; use the "cpu" backend for it`;
      warn({ kind: "device", message });
    }
    return run;
  } catch (error) {
    if (gpu?.owned) gpu.device.destroy();
    throw error;
  }
}
