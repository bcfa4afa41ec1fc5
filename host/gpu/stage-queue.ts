import { GATHER } from "../../shaders/parts/gather.ts";
import { OPERAND } from "../../shaders/varying-diffusion.ts";
import { typicalDiffusions } from "../../src/discretisation/physics.ts";
import { DepartureSlots, tracingNeeds } from "../../src/discretisation/tracing.ts";
import type { Combination, Commit, Stage, Vector } from "../backend.ts";
import { conjugateGradient, type SolverKernels } from "../solvers/conjugate-gradient.ts";
import type { Program } from "./program.ts";
import type { StageValues } from "./recorder.ts";

/** The ratio of stiffness to mass past which one solve in f32 is not enough. */
const STIFF = 1e4;

/** Turns stages and commits into dispatches. */
export class StageQueue implements SolverKernels {
  readonly departures: DepartureSlots;
  private readonly program: Program;
  private parameters: number[][] = [];
  /** Per lane. */
  private diffusions: number[] = [];
  private stiffestRate = 0;
  private current = { budget: 0, shifts: 1, varying: false };

  constructor(program: Program) {
    const { discretisation } = program.layout;
    this.program = program;
    this.departures = new DepartureSlots(tracingNeeds(discretisation).steady, discretisation.model.time);
  }

  setParameters(parameters: number[][]): void {
    const { physics, model, space, diagonals } = this.program.layout.discretisation;
    this.parameters = parameters;
    this.diffusions = parameters.flatMap((values) => typicalDiffusions(physics, model, space.domain, values));
    const { mass, stiffness } = diagonals;
    const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
    this.stiffestRate = (Math.max(...this.diffusions) * total(stiffness)) / total(mass);
    this.departures.forget();
  }

  /**
   * How often a stage must be solved, each time from the last answer. A very stiff system's first residual is so large
   * that its rounding outweighs the mass, and would change a species' total. The next one is small.
   */
  passes({ diffusionTime }: Stage): number {
    const stiffness = diffusionTime * this.stiffestRate;
    return stiffness < STIFF ? 1 : stiffness < STIFF ** 2 ? 2 : 3;
  }

  /** `budget` is the number of iterations to queue. */
  solve(stage: Stage, budget: number): void {
    const { program } = this;
    const { members } = program.layout.options;
    const typical = this.diffusions.map((diffusion) => stage.diffusionTime * diffusion);
    const { offset: factors, shifts } = program.factors.get(typical);
    const constants = program.recorder.beginStage({ ...this.stageValues(stage), factors, shifts });
    this.writeConstants(constants, stage.time, typical);

    const slots = program.has("departures") ? this.trace(stage) : [];
    if (program.has("boundary")) program.run("boundary", {}, members);
    program.chunks.forEach((chunk, i, { length }) => {
      program.run("load", { chunk, slots }, members);
      program.run("prepare", {
        chunk,
        job: [(i > 0 ? GATHER.accumulate : 0) | (i === length - 1 ? GATHER.lastChunk : 0)],
      });
    });
    this.current = { budget, shifts, varying: program.has("varying") && stage.diffusionTime > 0 };
    conjugateGradient(this);
  }

  private stageValues({ terms, trend, guess, into, diffusionTime, stepSize, stopping }: Stage): StageValues {
    const { layout } = this.program;
    return {
      terms: terms.length,
      weight: terms.map(({ weight }) => weight),
      factor: terms.map(({ offset }) => offset?.[0] ?? 0),
      vector: terms.map(({ offset }) => layout.vectorOffset(offset?.[1] ?? "state")),
      span: terms.map(({ span }) => span),
      pieces: terms.map(({ span }) => this.departures.pieces(span, stepSize)),
      start: terms.map(({ span, start = -span }) => start),
      duration: terms.map(({ duration = 0 }) => duration),
      rate: terms.map(({ rate = 0 }) => rate),
      ...this.combinations([guess]),
      into: layout.vectorOffset(into),
      diffusionTime,
      trendVector: layout.vectorOffset(trend?.vector ?? "state"),
      trendFactor: trend?.factor ?? 0,
      trendSlope: trend?.slope ?? 0,
      reduction: stopping.reduction,
      relative: stopping.relative,
      ofState: stopping.ofState,
      floorOfResidual: stopping.floor,
      floorOfState: stopping.floorOfState,
      cold: Number(stopping.cold),
    };
  }

  private combinations(list: Combination[]): StageValues {
    const factors = (i: number): number[] => list.map((combination) => combination[i]?.[0] ?? 0);
    const vectors = (i: number): number[] =>
      list.map((combination) => this.program.layout.vectorOffset(combination[i]?.[1] ?? "state"));
    return { firstFactor: factors(0), firstVector: vectors(0), secondFactor: factors(1), secondVector: vectors(1) };
  }

  private writeConstants(out: Float32Array, time: number, typical: number[]): void {
    const { physics, discretisation, species, width, groups } = this.program.layout;
    this.parameters.forEach((parameters, member) => {
      const start = 4 * member * physics.constantsPerMember;
      out.fill(0, start, start + 4 * physics.firstHoisted);
      discretisation.physics.diffusions.forEach(({ uniform }, s) => {
        const at = start + 4 * Math.floor(s / width) + (s % width);
        out[at] = uniform ? typical[member * species + s] : 0;
        out[at + 4 * groups] = typical[member * species + s];
      });
      physics.constants.evaluate(parameters, time, out, start + 4 * physics.firstHoisted);
    });
  }

  /** Returns the slots that hold the terms' departure points. A stage that traces nothing binds any. */
  private trace({ terms, stepSize }: Stage): number[] {
    const { program } = this;
    return terms.map(({ span }, term) => {
      if (span === 0) return 0;
      const { slot, stale } = this.departures.take(span, this.departures.pieces(span, stepSize));
      for (const chunk of stale ? program.chunks : []) {
        program.run("departures", { chunk, job: [term], slots: [slot] }, program.layout.options.members);
      }
      return slot;
    });
  }

  private applyVarying(operand: number, flags: number): void {
    const { program } = this;
    program.chunks.forEach((chunk, i) => {
      program.run("varying", { chunk, job: [operand] }, program.layout.options.members);
      program.run("gatherFluxes", { chunk, job: [flags | (i > 0 ? GATHER.accumulate : 0)] });
    });
  }

  formResidual(): void {
    if (this.current.varying) this.applyVarying(OPERAND.negativeSolution, GATHER.accumulate);
    this.program.run("residual");
    this.program.run("residualScalars");
  }

  mayIterate(iteration: number): boolean {
    return iteration < this.current.budget;
  }

  precondition(): void {
    const { program } = this;
    const { shifts } = this.current;
    const { dofs, localSize } = program.layout.discretisation.space;
    for (const kernel of ["lines0", "lines1", "lines2"] as const) {
      if (program.has(kernel)) program.run(kernel, {}, shifts * program.layout.slabs);
    }
    if (shifts > 1 || dofs !== localSize) program.run("sumLines");
  }

  applyOperator(): void {
    if (this.current.varying) this.applyVarying(OPERAND.searchDirection, GATHER.whileSolving);
    this.program.run("apply");
    this.program.run("applyScalars");
  }

  update(iteration: number): void {
    this.program.run("update");
    this.program.run("updateScalars", { job: [Number(iteration + 1 === this.current.budget)] });
  }

  combine(into: Vector, combination: Combination): void {
    this.program.recorder.beginStage({
      ...this.combinations([combination]),
      into: this.program.layout.vectorOffset(into),
    });
    this.program.run("combine");
  }

  /** `step` counts from the start of the batch. */
  commit({ change, memoryA, memoryB, control }: Commit, step: number): void {
    const { program } = this;
    const judged = control && { tolerance: control.tolerance, lenient: Number(control.lenient) };
    program.recorder.beginStage({ ...this.combinations([change, memoryA, memoryB]), ...judged, step });
    if (control) {
      program.run("estimate");
      program.run("estimateScalars");
    }
    program.run("commit");
    program.run("commitScalars");
  }
}
