import { buildBoundary } from "../src/discretisation/boundary.ts";
import { InputError, MorphigaError } from "../src/errors.ts";
import { paintBall } from "../src/field/paint.ts";
import { Snapshot } from "../src/field/snapshot.ts";
import type { Space } from "../src/geometry/types.ts";
import type { Model } from "../src/problem/model.ts";
import type { Problem } from "../src/problem/types.ts";
import type { AdvanceOptions, Brush, GpuField, Simulation, SimulationOptions, Statistics, Warning } from "./api.ts";
import { checkSameProblem, decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import type { GpuBackend } from "./gpu/backend.ts";
import { movesConditions, openRun, withParameters } from "./run/open-run.ts";
import { prepare } from "./run/prepare.ts";
import { initialState, project, projectSnapshot } from "./run/projection.ts";
import { freshHistory, type Run } from "./run/run.ts";

export async function createSimulation(problem: Problem, options: SimulationOptions = {}): Promise<Simulation> {
  const checkpoint = options.checkpoint && decodeCheckpoint(options.checkpoint);
  const prepared = await prepare(problem, options);
  if (checkpoint) checkSameProblem(checkpoint.problem, prepared.problem);
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  const onFailure = (_: number, error: Error): never => {
    throw error;
  };
  const { parameters } = prepared.model;
  const run = await openRun(prepared, [parameters], { ...options, warn, onFailure }, ({ stepper, discretisation }) => {
    if (!checkpoint) return stepper.freshState(freshHistory(initialState(discretisation, parameters)));
    if (checkpoint.state.history.vectors.state[0].length === discretisation.space.dofs) return checkpoint.state;
    throw new InputError("the checkpoint's fields do not fit its problem's mesh");
  });
  return new RunningSimulation(run, prepared.problem, { warnings, warn, landed: checkpoint?.time });
}

class RunningSimulation implements Simulation {
  readonly species: readonly string[];
  readonly warnings: readonly Warning[];
  /** @internal */
  readonly run: Run;
  readonly #problem: Problem;
  readonly #warn: (warning: Warning) => void;
  /** The last time that was asked for, which the clock may miss by a rounding. */
  #landed: number;
  /** Whether the fields are still the problem's own initial data, if no step has been taken. */
  #untouched: boolean;

  constructor(
    run: Run,
    problem: Problem,
    { warnings, warn, landed }: { warnings: Warning[]; warn: (warning: Warning) => void; landed?: number },
  ) {
    this.run = run;
    this.species = run.discretisation.model.species.map(({ name }) => name);
    this.warnings = warnings;
    this.#problem = problem;
    this.#warn = warn;
    this.#landed = landed ?? 0;
    this.#untouched = landed === undefined;
  }

  get backend(): "gpu" | "cpu" {
    return this.run.gpu ? "gpu" : "cpu";
  }

  get adapter(): string {
    return this.run.adapter;
  }

  get problem(): Problem {
    const problem = structuredClone(this.#problem);
    const entries = this.model.parameterNames.map((name, i): [string, number] => [name, this.run.parameters[0][i]]);
    return entries.length > 0 ? { ...problem, parameters: Object.fromEntries(entries) } : problem;
  }

  get space(): Space {
    return this.run.discretisation.space;
  }

  get model(): Model {
    return this.run.discretisation.model;
  }

  get dofs(): number {
    return this.space.dofs;
  }

  get measure(): number {
    return this.space.domain.measure;
  }

  get outputTimes(): readonly number[] {
    return this.model.outputTimes;
  }

  get time(): number {
    return this.run.stepper.timeNear(this.#landed);
  }

  get steady(): boolean {
    return this.run.steady;
  }

  get statistics(): Statistics {
    return this.run.statistics;
  }

  advanceTo(time: number, options: AdvanceOptions = {}): Promise<void> {
    return this.run.inTurn(async () => {
      await this.run.advanceTo(time, options);
      this.#landed = time;
    });
  }

  step(count = 1, options: AdvanceOptions = {}): Promise<void> {
    return this.run.inTurn(() => {
      if (!Number.isSafeInteger(count) || count < 0)
        throw new InputError(`the number of steps must be a whole number, not ${count}`);
      return this.run.advance({ time: Infinity, steps: this.run.stepper.clock.steps + count }, options);
    });
  }

  setParameters(values: Record<string, number>): Promise<void> {
    const { run } = this;
    const wanted = { ...values };
    return run.inTurn(async () => {
      const [before] = run.parameters;
      const parameters = withParameters(this.model, before, wanted);
      if (parameters.every((value, i) => value === before[i])) return;
      const state = await run.read();
      // The solution has a kink in time here, across which the past is no guide.
      const restarted = { ...state, clock: { ...state.clock, past: [] } };
      this.#untouched = false;
      if (!movesConditions(this.model, before, parameters)) return run.write(restarted, [parameters]);
      const { space, patches, scaling } = run.discretisation;
      const boundary = buildBoundary(space, { ...this.model, parameters }, patches, scaling);
      await run.start(restarted, { ...run.discretisation, boundary }, [parameters]);
    });
  }

  #indexOf(species: string): number {
    const index = this.species.indexOf(species);
    if (index < 0) throw new InputError(`there is no species "${species}"; the problem has ${this.species.join(", ")}`);
    return index;
  }

  #changeField(species: string, change: (old: Float64Array) => Float64Array): Promise<void> {
    return this.run.inTurn(async () => {
      const index = this.#indexOf(species);
      const fields = await this.run.readFields();
      const { clock, totals } = this.run.stepper;
      this.run.write({
        history: freshHistory(fields.with(index, change(fields[index]))),
        clock: { ...clock, past: [] },
        totals,
      });
      this.#untouched = false;
    });
  }

  setField(species: string, field: ((point: number[]) => number) | ArrayLike<number>): Promise<void> {
    const given = typeof field === "function" ? field : Float64Array.from(field);
    return this.#changeField(species, () => {
      const place = { path: ["species", species] };
      if (typeof given === "function")
        return project(this.run.discretisation, [{ at: (position) => given([...position]), place }])[0];
      if (given.length === this.dofs && given.every(Number.isFinite)) return given;
      throw new InputError(
        `a field needs ${this.dofs} finite coefficients; to give values at points, pass a function`,
        place,
      );
    });
  }

  paint(species: string, { center, radius, value }: Brush): Promise<void> {
    return this.#changeField(species, (old) => {
      const { physicalDimension } = this.space.domain;
      if (center?.length !== physicalDimension || ![...center, radius, value].every(Number.isFinite) || radius <= 0) {
        throw new InputError(`a brush needs a center of ${physicalDimension} numbers, a positive radius and a value`);
      }
      return paintBall(this.space, old, center, radius, value);
    });
  }

  restore(snapshot: Snapshot): Promise<void> {
    return this.run.inTurn(() => {
      const { stepper, discretisation } = this.run;
      this.run.write(stepper.freshState(freshHistory(projectSnapshot(discretisation, snapshot)), snapshot.time));
      this.#untouched = false;
    });
  }

  reset(): Promise<void> {
    return this.run.inTurn(() => {
      const { stepper, discretisation, parameters } = this.run;
      this.run.write(stepper.freshState(freshHistory(initialState(discretisation, parameters[0]))));
      this.#untouched = true;
    });
  }

  async sample(species: string, points: readonly (readonly number[])[]): Promise<number[]> {
    return (await this.snapshot()).sample(species, points);
  }

  snapshot(): Promise<Snapshot> {
    return this.run.inTurn(async () => {
      const fields = await this.run.readFields();
      return new Snapshot(this.space, this.model, this.time, fields, this.run.parameters[0]);
    });
  }

  async checkResolution(): Promise<Warning | undefined> {
    const [snapshot, { checkResolution }] = await Promise.all([this.snapshot(), import("../src/field/resolution.ts")]);
    const found = checkResolution(snapshot, this.#untouched && snapshot.time === 0);
    const warning: Warning | undefined = found && { kind: "resolution", message: found.message, mesh: found.mesh };
    if (warning && !this.warnings.some(({ kind }) => kind === "resolution")) this.#warn(warning);
    return warning;
  }

  checkpoint(): Promise<Uint8Array> {
    return this.run.inTurn(async () => {
      const state = await this.run.read();
      return encodeCheckpoint({ problem: this.problem, time: this.time, state });
    });
  }

  gpuField(species: string): GpuField {
    const { backend } = this.run;
    this.run.checkAlive();
    if (this.run.gpu) return (backend as GpuBackend).field(this.#indexOf(species));
    throw new MorphigaError('only the "gpu" backend keeps its fields in a GPU buffer');
  }

  destroy(): void {
    this.run.destroy();
  }
}
