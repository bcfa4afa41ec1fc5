import { Layout } from "../../shaders/layout.ts";
import { CONTROL_HEADER, MOST_CONTROLLED_STEPS, REPORT, SLAB, STAGE } from "../../shaders/records.ts";
import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { FAULT_KINDS } from "../../src/discretisation/faults.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import { DeviceError, InputError } from "../../src/errors.ts";
import type { GpuField } from "../api.ts";
import {
  HISTORY,
  SCRATCH,
  type Backend,
  type Combination,
  type Commit,
  type Counters,
  type Fault,
  type History,
  type Report,
  type Stage,
  type Vector,
} from "../backend.ts";
import type { Region } from "./buffers.ts";
import { explainFailure, type Gpu } from "./device.ts";
import { IterationBudget } from "./iteration-budget.ts";
import { Program, type ProgramOptions } from "./program.ts";
import { StageQueue } from "./stage-queue.ts";

/** The kernels in WGSL and f32. */
export class GpuBackend implements Backend {
  readonly precision = "f32";
  readonly batchLimit: number;
  readonly program: Program;
  private readonly queue: StageQueue;
  private readonly velocities?: Float32Array;
  /** For warm solves, then cold ones. */
  private readonly budgets = [new IterationBudget(3), new IterationBudget(8)];
  private readonly retired = new Set<number>();
  private serial = 0;
  /** Per step queued since the last report: its warm and its cold solves. */
  private batch?: { solves: number[][]; controlled: boolean };

  static async create(
    { device, software }: Gpu,
    discretisation: Discretisation,
    { mode, parameters, ...options }: ProgramOptions & { mode: StageForm; parameters: number[][] },
  ): Promise<GpuBackend> {
    const { velocity } = options;
    const grid = velocity && {
      size: velocity.size,
      min: velocity.min,
      max: velocity.max,
      texture: "createView" in velocity.source,
    };
    const layout = new Layout(discretisation, {
      members: parameters.length,
      mode,
      vectors: [...HISTORY, ...SCRATCH],
      software,
      grid,
    });
    const room = Math.floor(
      (device.limits.maxUniformBufferBindingSize / 4 - STAGE.words) / (4 * layout.physics.constantsPerMember),
    );
    if (parameters.length > room)
      throw new InputError(`this device can solve at most ${room} members of this problem together`);
    const backend = new GpuBackend(await Program.create(device, layout, options), velocity?.source);
    backend.setParameters(parameters);
    return backend;
  }

  private constructor(program: Program, velocities?: unknown) {
    this.program = program;
    this.queue = new StageQueue(program);
    this.batchLimit = program.has("estimate") ? MOST_CONTROLLED_STEPS : 256;
    if (velocities instanceof Float32Array) this.velocities = velocities;
  }

  get counters(): Counters {
    const { recorder, buffers } = this.program;
    return { dispatches: recorder.dispatches, readBacks: buffers.readBacks, deviceBytes: buffers.bytes };
  }

  private openBatch(): NonNullable<GpuBackend["batch"]> {
    if (this.batch) return this.batch;
    const { shared, buffers, recorder } = this.program;
    const blank = new Uint32Array(shared.report.size / 4);
    blank[REPORT.serial] = ++this.serial;
    recorder.guard(() => {
      buffers.write(shared.report, 0, blank);
      buffers.write(shared.control, 0, new Uint32Array(1));
      if (this.velocities) buffers.write(shared.velocities as GPUBuffer, 0, this.velocities);
    });
    return (this.batch = { solves: [[0, 0]], controlled: false });
  }

  solve(stage: Stage): void {
    const kind = Number(stage.stopping.cold);
    this.openBatch().solves.at(-1)![kind]++;
    const budget = this.budgets[kind].iterations;
    this.queue.solve(stage, budget);
    for (let pass = this.queue.passes(stage); pass > 1; pass--)
      this.queue.solve({ ...stage, guess: [[1, stage.into]] }, budget);
  }

  combine(into: Vector, combination: Combination): void {
    this.openBatch();
    this.queue.combine(into, combination);
  }

  commit(commit: Commit): void {
    const batch = this.openBatch();
    batch.controlled = commit.control !== undefined;
    this.queue.commit(commit, batch.solves.push([0, 0]) - 2);
  }

  async report(): Promise<Report> {
    const { shared, layout } = this.program;
    const { solves, controlled } = this.openBatch();
    this.batch = undefined;
    const words = new Uint32Array(await this.read([whole(shared.report), whole(shared.control)]));
    if (words[REPORT.serial] !== this.serial)
      throw new DeviceError("lost", "the GPU device stopped running the solver's work");
    const reals = new Float32Array(words.buffer);
    const committed = words[REPORT.committed];
    let faults = this.decodeFaults(words);
    if (faults.length > 0) this.queue.departures.forget();

    const failed = faults.some(({ kind }) => kind === "not-converged");
    const counts = [0, 1].map((kind) => solves.slice(0, committed).reduce((sum, step) => sum + step[kind], 0));
    this.budgets.forEach((budget, kind) => {
      const most = words[REPORT.mostIterations + kind];
      if (!failed || most < budget.iterations || solves[committed][kind] === 0)
        return budget.observe(most, counts[kind]);
      // A solve that only ran out of its budget is simply done again, with more.
      if (!budget.exhausted) faults = faults.filter((fault) => fault.kind !== "not-converged");
      budget.overrun();
    });
    const rejected = faults.some(({ kind }) => kind === "inaccurate");
    const changes = this.readLanes(reals.subarray(shared.report.size / 4), "change");
    return {
      committed,
      faults,
      errors: controlled ? [...reals.subarray(REPORT.errors, REPORT.errors + committed + Number(rejected))] : [],
      change: changes.reduce(
        (most, change, lane) => (this.retired.has(Math.floor(lane / layout.species)) ? most : Math.max(most, change)),
        0,
      ),
      solves: counts[0] + counts[1],
      iterations: words[REPORT.iterations] / (layout.slabs - this.retired.size * layout.groups),
    };
  }

  private decodeFaults(words: Uint32Array): Fault[] {
    const faults: Fault[] = [];
    for (let member = 0; member < this.program.layout.options.members; member++) {
      const first = REPORT.faults + member * REPORT.faultsPerMember;
      const kind = words.subarray(first, first + REPORT.faultsPerMember).findIndex(Boolean);
      const key = words[first + kind] - 1;
      if (kind >= 0)
        faults.push({ kind: FAULT_KINDS[kind], member, species: 31 - (key % 32), point: Math.floor(key / 32) });
    }
    return faults;
  }

  /** Waits for all queued work, and throws if any of it failed: a field of zeros must never pass for an answer. */
  private async read(regions: Region[]): Promise<ArrayBuffer> {
    const { recorder, buffers } = this.program;
    recorder.submit();
    const [failure, data] = await Promise.all([
      recorder.settle(),
      buffers.read(regions).catch((error: Error) => error),
    ]);
    if (failure) return explainFailure(buffers.device, failure);
    if (data instanceof Error) throw data;
    return data;
  }

  /** Where a lane's values lie: in which slab, and in which component. */
  private placeOf(lane: number): [slab: number, component: number] {
    const { species, groups, width } = this.program.layout;
    return [Math.floor(lane / species) * groups + Math.floor((lane % species) / width), (lane % species) % width];
  }

  private get lanes(): number[] {
    const { species, options } = this.program.layout;
    return Array.from({ length: species * options.members }, (_, lane) => lane);
  }

  private controlWord(lane: number, field: keyof typeof SLAB.offsets): number {
    const [slab, component] = this.placeOf(lane);
    return CONTROL_HEADER + slab * SLAB.words + SLAB.offsets[field] + (SLAB.types[field] === "u32" ? 0 : component);
  }

  private readLanes(control: Float32Array, field: keyof typeof SLAB.offsets): number[] {
    return this.lanes.map((lane) => control[this.controlWord(lane, field)]);
  }

  /** Of a lane's first coefficient in the state buffer, in floats. */
  private firstFloat(name: Vector, lane: number): number {
    const { layout } = this.program;
    const [slab, component] = this.placeOf(lane);
    return (layout.vectorOffset(name) + slab * layout.discretisation.space.dofs) * layout.width + component;
  }

  private unpack(floats: Float32Array, name: Vector): Float64Array[] {
    const { width, discretisation } = this.program.layout;
    return this.lanes.map((lane) => {
      const [first, vector] = [this.firstFloat(name, lane), new Float64Array(discretisation.space.dofs)];
      for (let i = 0; i < vector.length; i++) vector[i] = floats[first + i * width];
      return vector;
    });
  }

  private upTo(name: Vector): Region {
    return { buffer: this.program.shared.state, offset: 0, bytes: 4 * this.firstFloat(name, 0) };
  }

  async readState(): Promise<Float64Array[]> {
    const floats = new Float32Array(await this.read([this.upTo("change")]));
    const remainders = this.unpack(floats, "remainder");
    return this.unpack(floats, "state").map((state, lane) => state.map((value, i) => value + remainders[lane][i]));
  }

  async readHistory(): Promise<History> {
    const history = this.upTo(SCRATCH[0]);
    const floats = new Float32Array(await this.read([history, whole(this.program.shared.control)]));
    const control = floats.subarray(history.bytes / 4);
    return {
      vectors: Object.fromEntries(HISTORY.map((name) => [name, this.unpack(floats, name)])) as History["vectors"],
      magnitudes: this.readLanes(control, "magnitude"),
      peaks: this.readLanes(control, "peak"),
    };
  }

  writeHistory({ vectors, magnitudes, peaks }: History): void {
    const { shared, buffers, recorder, layout } = this.program;
    const floats = new Float32Array(this.upTo(SCRATCH[0]).bytes / 4);
    const control = new Float32Array(shared.control.size / 4);
    for (const lane of this.lanes) {
      for (const name of HISTORY) {
        const [first, vector] = [this.firstFloat(name, lane), vectors[name][lane]];
        const state = vectors.state[lane];
        for (let i = 0; i < vector.length; i++) {
          floats[first + i * layout.width] =
            name === "remainder" ? vector[i] + (state[i] - Math.fround(state[i])) : vector[i];
        }
      }
      control[this.controlWord(lane, "magnitude")] = magnitudes[lane];
      control[this.controlWord(lane, "peak")] = peaks[lane];
    }
    recorder.guard(() => {
      buffers.write(shared.state, 0, floats);
      buffers.write(shared.control, 0, control);
    });
    for (const member of this.retired) this.retire(member);
  }

  setParameters(parameters: number[][]): void {
    this.queue.setParameters(parameters);
  }

  retire(member: number): void {
    const { shared, buffers, recorder, layout } = this.program;
    this.retired.add(member);
    for (let s = 0; s < layout.species; s += layout.width) {
      recorder.guard(() =>
        buffers.write(shared.control, 4 * this.controlWord(member * layout.species + s, "retired"), Uint32Array.of(1)),
      );
    }
  }

  field(lane: number): GpuField {
    const { shared, buffers, layout } = this.program;
    const count = layout.discretisation.space.dofs;
    return {
      device: buffers.device,
      buffer: shared.state,
      offset: this.firstFloat("state", lane),
      stride: layout.width,
      count,
    };
  }

  destroy(): void {
    this.program.buffers.destroy();
  }
}

function whole(buffer: GPUBuffer): Region {
  return { buffer, offset: 0, bytes: buffer.size };
}
