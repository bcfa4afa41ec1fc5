import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { typicalDiffusions } from "../../src/discretisation/physics.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import { LARGEST_VALUE, PEAK_SHARE, VARIATION } from "../../src/discretisation/thresholds.ts";
import type { VelocityGrid } from "../api.ts";
import {
  HISTORY,
  type Backend,
  type Combination,
  type Commit,
  type History,
  type Report,
  type Stage,
  type Vector,
} from "../backend.ts";
import { combine } from "./local-vectors.ts";
import { StageSolver, type Member } from "./stage-solver.ts";

interface MemberState extends Member {
  peaks: number[];
  retired: boolean;
}

const emptyReport = (): Report => ({ committed: 0, faults: [], errors: [], change: 0, solves: 0, iterations: 0 });

/** The kernels in f64. Work is done as it is queued. */
export class CpuBackend implements Backend {
  readonly precision = "f64";
  readonly counters = { dispatches: 0, readBacks: 0, deviceBytes: 0 };
  readonly batchLimit = Infinity;
  private readonly discretisation: Discretisation;
  private readonly stages: StageSolver;
  private readonly members: MemberState[];
  private readonly spare: Float64Array[];
  private progress = emptyReport();
  private pending = { solves: 0, iterations: 0 };

  constructor(discretisation: Discretisation, mode: StageForm, parameters: number[][], velocity?: VelocityGrid) {
    const { space, model } = discretisation;
    this.discretisation = discretisation;
    this.stages = new StageSolver(discretisation, mode, parameters.length, velocity);
    this.spare = [0, 1, 2].map(() => new Float64Array(space.dofs));
    this.members = parameters.map((_, index) => {
      const vectors: Partial<Record<Vector, Float64Array[]>> = {};
      const vector = (name: Vector): Float64Array[] =>
        (vectors[name] ??= model.species.map(() => new Float64Array(space.dofs)));
      return { index, vector, parameters: [], typicalDiffusions: [], magnitudes: [], peaks: [], retired: false };
    });
    this.setParameters(parameters);
  }

  private get running(): MemberState[] {
    return this.progress.faults.length > 0 ? [] : this.members.filter(({ retired }) => !retired);
  }

  solve(stage: Stage): void {
    let iterations = 0;
    this.combine(stage.into, stage.guess);
    for (const member of this.running) {
      const fault = this.stages.solve(stage, member);
      if (fault) this.progress.faults.push({ ...fault, member: member.index });
      iterations = Math.max(iterations, this.stages.iterations);
    }
    this.pending.solves++;
    this.pending.iterations += iterations;
  }

  combine(into: Vector, combination: Combination): void {
    for (const member of this.running) member.vector(into).forEach((out, s) => evaluate(combination, member, s, out));
  }

  commit(commit: Commit): void {
    const { progress, pending } = this;
    this.pending = { solves: 0, iterations: 0 };
    if (commit.control && this.running.length > 0) this.control(commit.control);
    if (progress.faults.length > 0) return;
    progress.change = 0;
    for (const member of this.running) member.peaks.forEach((_, s) => this.commitSpecies(commit, member, s));
    progress.committed++;
    progress.solves += pending.solves;
    progress.iterations += pending.iterations;
  }

  private control({ tolerance, lenient }: NonNullable<Commit["control"]>): void {
    let worst = 0;
    for (const member of this.running) {
      member.vector("result").forEach((result, species) => {
        const [state, coarse] = [member.vector("state")[species], member.vector("coarse")[species]];
        let size = Math.max(member.magnitudes[species], PEAK_SHARE * member.peaks[species]);
        let squares = 0;
        let sum = 0;
        let variation = 0;
        for (let i = 0; i < result.length; i++) {
          size = Math.max(size, Math.abs(state[i] + result[i]));
          squares += (result[i] - coarse[i]) ** 2;
          sum += result[i];
          variation += (state[i] - state[0] + (result[i] - result[0])) ** 2;
        }
        if (squares === 0 || (lenient && member.peaks[species] === 0)) return;
        const ofPattern =
          VARIATION.share * tolerance * Math.sqrt(variation / result.length) +
          (VARIATION.ofMean * Math.abs(sum)) / result.length +
          VARIATION.noise.f64 * size;
        const allowed = Math.min(tolerance * size, ofPattern);
        const error = Math.min(Math.sqrt(squares / result.length) / allowed, LARGEST_VALUE);
        if (error > 1) this.progress.faults.push({ kind: "inaccurate", member: member.index, species });
        worst = Math.max(worst, error);
      });
    }
    this.progress.errors.push(worst);
  }

  /** In f64 nothing worth carrying is rounded away, so the remainder stays 0. */
  private commitSpecies(commit: Commit, member: MemberState, s: number): void {
    const kept = ["change", "memoryA", "memoryB"] as const;
    kept.forEach((name, k) => evaluate(commit[name], member, s, this.spare[k]));
    kept.forEach((name, k) => ([member.vector(name)[s], this.spare[k]] = [this.spare[k], member.vector(name)[s]]));
    const [state, result, change] = (["state", "result", "change"] as const).map((name) => member.vector(name)[s]);
    let magnitude = 0;
    let largestChange = 0;
    for (let i = 0; i < state.length; i++) {
      state[i] += result[i];
      if (Math.abs(state[i]) > magnitude) magnitude = Math.abs(state[i]);
      if (Math.abs(change[i]) > largestChange) largestChange = Math.abs(change[i]);
    }
    member.magnitudes[s] = magnitude;
    member.peaks[s] = Math.max(member.peaks[s], magnitude);
    const relative = largestChange / Math.max(magnitude, PEAK_SHARE * member.peaks[s]);
    if (relative > this.progress.change) this.progress.change = relative;
  }

  report(): Promise<Report> {
    const { progress } = this;
    this.progress = emptyReport();
    return Promise.resolve(progress);
  }

  setParameters(parameters: number[][]): void {
    const { physics, model, space } = this.discretisation;
    this.members.forEach((member, i) => {
      member.parameters = parameters[i];
      member.typicalDiffusions = typicalDiffusions(physics, model, space.domain, parameters[i]);
    });
    this.stages.forget();
  }

  retire(member: number): void {
    this.members[member].retired = true;
  }

  private read(name: Vector): Float64Array[] {
    return this.members.flatMap((member) => member.vector(name).map((vector) => vector.slice()));
  }

  readState(): Promise<Float64Array[]> {
    return Promise.resolve(this.read("state"));
  }

  readHistory(): Promise<History> {
    return Promise.resolve({
      vectors: Object.fromEntries(HISTORY.map((name) => [name, this.read(name)])) as History["vectors"],
      magnitudes: this.members.flatMap(({ magnitudes }) => magnitudes),
      peaks: this.members.flatMap(({ peaks }) => peaks),
    });
  }

  writeHistory({ vectors, magnitudes, peaks }: History): void {
    const count = this.discretisation.model.species.length;
    for (const member of this.members) {
      const first = member.index * count;
      for (const name of HISTORY) {
        if (name !== "remainder") member.vector(name).forEach((vector, s) => vector.set(vectors[name][first + s]));
      }
      member
        .vector("state")
        .forEach((state, s) => vectors.remainder[first + s].forEach((lost, i) => (state[i] += lost)));
      member.magnitudes = magnitudes.slice(first, first + count);
      member.peaks = peaks.slice(first, first + count);
    }
  }

  destroy(): void {
    this.members.length = 0;
  }
}

function evaluate([first, second]: Combination, member: Member, species: number, out: Float64Array): void {
  if (!first) return void out.fill(0);
  const [a, x] = [first[0], member.vector(first[1])[species]];
  const [b, y] = second ? [second[0], member.vector(second[1])[species]] : [0, x];
  combine(out, a, x, b, y);
}
