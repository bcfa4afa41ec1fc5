import { STAGE } from "../../shaders/records.ts";
import type { DeviceError } from "../../src/errors.ts";
import { USAGE, type Buffers } from "./buffers.ts";
import { scoped } from "./device.ts";
import type { Pipeline } from "./pipelines.ts";

/** A kernel with its buffers bound, ready to run any number of times. */
export interface Dispatch {
  pipeline: Pipeline;
  group: GPUBindGroup;
  workgroups: number;
  /** The least that it must read and write, per slab or member. */
  bytes: number;
}

export type StageValues = Partial<Record<keyof typeof STAGE.offsets, number | number[]>>;

/** Hears of each dispatch, and may give it a timed pass of its own. */
export interface Observer {
  pass(dispatch: Dispatch, depth: number): GPUComputePassDescriptor | undefined;
}

const MOST_WORKGROUPS = 65_535;
/** Operating systems reset a GPU that is busy for two seconds. Even a slow one moves this much in a tenth of that. */
const BYTES_PER_SUBMISSION = 2 ** 30;
const DISPATCHES_PER_SUBMISSION = 4096;

/** Queues dispatches, each with the uniforms of its stage, and submits them in runs that are long but not too long. */
export class Recorder {
  dispatches = 0;
  observer?: Observer;
  readonly uniforms: GPUBuffer;
  /** Of one stage's uniforms. */
  readonly stageBytes: number;
  private readonly buffers: Buffers;
  private readonly stride: number;
  private readonly reals: Float32Array;
  private readonly wholes: Uint32Array;
  private stages = 0;
  private queued: { dispatch: Dispatch; depth: number; stage: number }[] = [];
  private queuedBytes = 0;
  private failures: Promise<DeviceError | undefined>[] = [];

  constructor(buffers: Buffers, constantWords: number) {
    const alignment = buffers.device.limits.minUniformBufferOffsetAlignment;
    this.buffers = buffers;
    this.stageBytes = 4 * (STAGE.words + constantWords);
    this.stride = (alignment * Math.ceil(this.stageBytes / alignment)) / 4;
    this.reals = new Float32Array(this.stride * Math.max(8, Math.floor(2 ** 15 / this.stride)));
    this.wholes = new Uint32Array(this.reals.buffer);
    this.uniforms = buffers.create("stage uniforms", this.reals.byteLength, USAGE.uniform | USAGE.copyTarget);
  }

  /** Sets the uniforms of the dispatches that follow, and returns the room for the members' constants. */
  beginStage(values: StageValues): Float32Array {
    if ((this.stages + 1) * this.stride > this.reals.length) this.submit();
    if ((this.stages + 1) * this.stride > this.reals.length) this.stages = 0;
    const start = this.stages++ * this.stride;
    this.wholes.fill(0, start, start + STAGE.words);
    for (const name in values) {
      const field = name as keyof StageValues;
      const [words, value] = [STAGE.types[field].includes("f") ? this.reals : this.wholes, values[field]!];
      if (typeof value === "number") words[start + STAGE.offsets[field]] = value;
      else words.set(value, start + STAGE.offsets[field]);
    }
    return this.reals.subarray(start + STAGE.words, start + this.stride);
  }

  run(dispatch: Dispatch, depth: number): void {
    this.queued.push({ dispatch, depth, stage: this.stages - 1 });
    this.dispatches++;
    this.queuedBytes += dispatch.bytes * depth;
    if (this.queuedBytes > BYTES_PER_SUBMISSION || this.queued.length >= DISPATCHES_PER_SUBMISSION) this.submit();
  }

  /** Runs calls on the device whose errors `settle` is to report. */
  guard<Result>(work: () => Result): Result {
    let result!: Result;
    this.failures.push(scoped(this.buffers.device, () => void (result = work())));
    return result;
  }

  submit(): void {
    const { queued, observer } = this;
    const { device } = this.buffers;
    if (queued.length === 0) return;
    this.queued = [];
    this.queuedBytes = 0;
    this.guard(() => {
      const [first, end] = [queued[0].stage * this.stride, this.stages * this.stride];
      this.buffers.write(this.uniforms, 4 * first, this.wholes.subarray(first, end));
      const encoder = device.createCommandEncoder();
      let pass: GPUComputePassEncoder | undefined;
      for (const { dispatch, depth, stage } of queued) {
        const own = observer?.pass(dispatch, depth);
        if (own) pass?.end();
        if (own || !pass) pass = encoder.beginComputePass(own);
        const rows = Math.ceil(dispatch.workgroups / MOST_WORKGROUPS);
        pass.setPipeline(dispatch.pipeline.pipeline);
        pass.setBindGroup(0, dispatch.group, [4 * stage * this.stride]);
        pass.dispatchWorkgroups(Math.ceil(dispatch.workgroups / rows), rows, depth);
      }
      pass!.end();
      device.queue.submit([encoder.finish()]);
    });
  }

  /** The first error that guarded work has caused since the last call. */
  async settle(): Promise<DeviceError | undefined> {
    return (await Promise.all(this.failures.splice(0))).find(Boolean);
  }
}
