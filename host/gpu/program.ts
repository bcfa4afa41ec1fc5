import { WORKGROUP_SIZE, type BufferName } from "../../shaders/kernel.ts";
import { generateKernels, type KernelName } from "../../shaders/kernels.ts";
import type { Layout } from "../../shaders/layout.ts";
import { factorLayout, lineOffsets } from "../../shaders/line-solve.ts";
import { partialsSize, reductionShape } from "../../shaders/parts/reduction.ts";
import { CONTROL_HEADER, REPORT, SLAB } from "../../shaders/records.ts";
import type { VelocityGrid } from "../api.ts";
import { Buffers, USAGE } from "./buffers.ts";
import { createChunks, layerBytes, type Chunk } from "./chunks.ts";
import { explainFailure, scoped } from "./device.ts";
import { FactorStore } from "./factor-store.ts";
import { compileKernel, type Pipeline } from "./pipelines.ts";
import { Recorder, type Dispatch } from "./recorder.ts";
import { compulsoryBytes } from "./traffic.ts";

/** How one dispatch of a kernel differs from another. */
export interface Variant {
  chunk?: Chunk;
  /** The numbers of `job` that follow the chunk's two, or all of them if there is no chunk. */
  job?: number[];
  /** The chunk's departure buffers to bind. */
  slots?: number[];
}

export interface ProgramOptions {
  velocity?: VelocityGrid;
  /** Lets tests cut a small mesh into chunks. */
  chunkBytes?: number;
}

/** A problem's compiled kernels and its buffers. */
export class Program {
  readonly layout: Layout;
  readonly buffers: Buffers;
  readonly recorder: Recorder;
  readonly factors: FactorStore;
  readonly chunks: Chunk[];
  readonly shared: Record<"state" | "control" | "report", GPUBuffer> &
    Partial<Record<BufferName, GPUBuffer | GPUTextureView>>;
  private readonly pipelines: Map<string, Pipeline>;
  private readonly dispatches = new Map<string, Dispatch>();
  private readonly jobs = new Map<string, GPUBuffer>();

  static async create(device: GPUDevice, layout: Layout, options: ProgramOptions): Promise<Program> {
    const compiling = Object.entries(generateKernels(layout)).map(
      async ([name, kernel]) => [name, await compileKernel(device, kernel)] as const,
    );
    const pipelines = new Map(await Promise.all(compiling).catch((error) => explainFailure(device, error)));
    const buffers = new Buffers(device);
    try {
      let program!: Program;
      const failure = await scoped(device, () => (program = new Program(layout, buffers, pipelines, options)));
      return failure ? await explainFailure(device, failure) : program;
    } catch (error) {
      buffers.destroy();
      throw error;
    }
  }

  private constructor(
    layout: Layout,
    buffers: Buffers,
    pipelines: Map<string, Pipeline>,
    { velocity, chunkBytes }: ProgramOptions,
  ) {
    const { slabs, options, dimension } = layout;
    const { space, stencils } = layout.discretisation;
    const values = (label: string, count: number): GPUBuffer => buffers.create(label, 4 * layout.width * count);
    this.layout = layout;
    this.buffers = buffers;
    this.pipelines = pipelines;
    this.recorder = new Recorder(buffers, 4 * options.members * layout.physics.constantsPerMember);
    this.factors = new FactorStore(layout, buffers, this.recorder);
    this.chunks = createChunks(layout, buffers, chunkBytes);
    this.shared = {
      tables: buffers.upload("tables", layout.tables.pack()),
      state: values("state", options.vectors.length * slabs * space.dofs),
      work: values("work", layout.workSize),
      lines: values("lines", (dimension > 1 ? 2 : 1) * factorLayout(layout).shifts * slabs * space.localSize),
      factors: this.factors.buffer,
      mass: stencils && buffers.upload("mass", new Float32Array(stencils.mass)),
      stiffness: stencils && buffers.upload("stiffness", new Float32Array(stencils.stiffness)),
      layerSums: buffers.create("layer sums", this.chunks[0].count * layerBytes(layout).sums),
      partials: values("partials", partialsSize(layout)),
      control: buffers.create("control", 4 * (CONTROL_HEADER + slabs * SLAB.words)),
      report: buffers.create("report", 4 * (REPORT.faults + options.members * REPORT.faultsPerMember)),
      velocities: velocity && this.bindVelocity(velocity),
    };
  }

  private bindVelocity({ source }: VelocityGrid): GPUBuffer | GPUTextureView {
    if (source instanceof Float32Array) return this.buffers.upload("velocities", source);
    return "createView" in source ? source.createView() : source;
  }

  has(kernel: KernelName): boolean {
    return this.pipelines.has(kernel);
  }

  /** `depth` is the number of slabs, unless the kernel has a thread per member or per shift. */
  run(kernel: KernelName, variant: Variant = {}, depth = this.layout.slabs): void {
    const key = `${kernel} ${variant.chunk?.first} ${variant.job?.join()} ${variant.slots?.join()}`;
    let dispatch = this.dispatches.get(key);
    if (!dispatch) this.dispatches.set(key, (dispatch = this.recorder.guard(() => this.bind(kernel, variant))));
    this.recorder.run(dispatch, depth);
  }

  private bind(kernel: KernelName, { chunk, job = [], slots = [] }: Variant): Dispatch {
    const { buffers, recorder, layout } = this;
    const pipeline = this.pipelines.get(kernel)!;
    const numbers = new Uint32Array(4);
    numbers.set(chunk ? [chunk.first, chunk.count, ...job] : job);
    if (!this.jobs.has(numbers.join()))
      this.jobs.set(numbers.join(), buffers.upload("job", numbers, USAGE.uniform | USAGE.copyTarget));
    const [first, second = first] = slots.map(
      (slot) =>
        (chunk!.departures[slot] ??= buffers.create("departures", chunk!.count * layerBytes(layout).departures)),
    );
    const bound = {
      ...this.shared,
      points: chunk?.points,
      departures: first,
      firstDepartures: first,
      secondDepartures: second,
    };
    const resources: GPUBindingResource[] = [
      { buffer: recorder.uniforms, size: recorder.stageBytes },
      { buffer: this.jobs.get(numbers.join())! },
      ...Object.keys(pipeline.bindings).map((name) => {
        const resource = bound[name as BufferName]!;
        return "size" in resource ? { buffer: resource } : resource;
      }),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = buffers.device.createBindGroup({ label: pipeline.name, layout: pipeline.layout, entries });
    return {
      pipeline,
      group,
      workgroups: this.workgroups(kernel, chunk?.count ?? 0),
      bytes: compulsoryBytes(layout, kernel, chunk?.count),
    };
  }

  private workgroups(kernel: KernelName, layers: number): number {
    const { layout } = this;
    const { space, boundary } = layout.discretisation;
    const forThreads = (threads: number): number => Math.ceil(threads / WORKGROUP_SIZE);
    switch (kernel) {
      case "departures":
        return forThreads(layers * layout.pointsPerLayer);
      case "load":
      case "varying":
        return forThreads(layers);
      case "gatherFluxes":
        return forThreads(space.localSize);
      case "boundary":
        return forThreads(boundary!.count);
      case "prepare":
      case "sumLines":
      case "combine":
        return forThreads(space.dofs);
      case "lines0":
      case "lines1":
      case "lines2":
        return forThreads(lineOffsets(layout, Number(kernel.at(-1))).at(-1)!);
      default:
        return kernel.endsWith("Scalars") ? 1 : reductionShape(layout).workgroups;
    }
  }
}
