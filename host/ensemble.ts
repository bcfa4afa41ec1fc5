import { InputError } from "../src/errors.ts";
import { variablesOf } from "../src/expression/inspect.ts";
import { Snapshot } from "../src/field/snapshot.ts";
import { LIMITS } from "../src/limits.ts";
import type { Problem } from "../src/problem/types.ts";
import type { Ensemble, SimulationOptions } from "./api.ts";
import { RecentValues } from "./recent-values.ts";
import { movesConditions, openRun, withParameters } from "./run/open-run.ts";
import { prepare } from "./run/prepare.ts";
import { initialState } from "./run/projection.ts";
import { freshHistory } from "./run/run.ts";

/** Each member gives the parameters in which it differs from the problem. */
export async function createEnsemble(
  problem: Problem,
  members: readonly Record<string, number>[],
  options: Omit<SimulationOptions, "checkpoint"> = {},
): Promise<Ensemble> {
  const prepared = await prepare(problem, options);
  const { model, size } = prepared;
  const most = Math.min(LIMITS.members, Math.floor(LIMITS.unknowns / (size.functions * model.species.length)));
  if (members.length < 1 || members.length > most)
    throw new InputError(`an ensemble of this problem needs 1 to ${most} members, not ${members.length}`);
  const parameters = members.map((values) => withParameters(model, model.parameters, values));
  if (parameters.some((values) => movesConditions(model, values, parameters[0]))) {
    throw new InputError('members cannot differ in a parameter that a boundary condition\'s "where" reads');
  }

  const failures = new Map<number, { error: Error; time: number }>();
  const onFailure = (member: number, error: Error): void =>
    void failures.set(member, { error, time: run.stepper.clock.time });
  const read = variablesOf(model.species.map(({ initial }) => initial)).flatMap((variable) =>
    variable.kind === "parameter" ? [variable.index] : [],
  );
  const projected = new RecentValues<Float64Array[]>(members.length);
  const run = await openRun(
    prepared,
    parameters,
    { ...options, warn: (warning) => options.onWarning?.(warning), onFailure },
    ({ stepper, discretisation }) => {
      const fields = parameters.flatMap((values) =>
        projected.get(read.map((i) => values[i]).join(), () => initialState(discretisation, values)),
      );
      return stepper.freshState(freshHistory(fields));
    },
  );

  let landed = 0;
  return {
    backend: run.gpu ? "gpu" : "cpu",
    get adapter() {
      return run.adapter;
    },
    get time() {
      return run.stepper.timeNear(landed);
    },
    get statistics() {
      return run.statistics;
    },
    advanceTo: (time, advanceOptions = {}) =>
      run.inTurn(async () => {
        await run.advanceTo(time, advanceOptions);
        landed = time;
      }),
    results: () =>
      run.inTurn(async () => {
        const fields = await run.readFields();
        const count = model.species.length;
        return parameters.map((values, member) => {
          const { error, time = run.stepper.timeNear(landed) } = failures.get(member) ?? {};
          return {
            snapshot: new Snapshot(
              run.discretisation.space,
              model,
              time,
              fields.slice(member * count, (member + 1) * count),
              values,
            ),
            error,
          };
        });
      }),
    destroy: () => run.destroy(),
  };
}
