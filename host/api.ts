import type { Snapshot } from "../src/field/snapshot.ts";
import type { Space } from "../src/geometry/types.ts";
import type { Model } from "../src/problem/model.ts";
import type { Problem } from "../src/problem/types.ts";

export interface SimulationOptions {
  /** `gpu` never falls back. `auto`, the default, takes a hardware adapter if there is one, and else the CPU. */
  backend?: "auto" | "gpu" | "cpu";
  /** The host's own device. It implies `gpu`, and is never destroyed. */
  device?: GPUDevice;
  /** Fetches `geometry.file`. By default Node and Deno read it from the disk, and a browser fetches it. */
  loadFile?: (path: string) => Promise<Uint8Array>;
  /** What `checkpoint()` returned for the same problem, to carry on from. */
  checkpoint?: Uint8Array;
  /** Takes the place of the problem's `velocity`. */
  velocity?: VelocityGrid;
  onWarning?: (warning: Warning) => void;
}

/** A velocity given at the nodes of a regular grid from `min` to `max`, x fastest, and read afresh in every step. */
export interface VelocityGrid {
  /** One float per physical dimension and node. A buffer or texture must belong to `options.device`. */
  source: GPUBuffer | GPUTexture | Float32Array;
  /** Nodes per physical dimension. */
  size: number[];
  min: number[];
  max: number[];
}

export interface Warning {
  kind: "geometry" | "resolution" | "stability" | "device";
  message: string;
  /** With `resolution`: a mesh that should be fine enough. */
  mesh?: { degree: number[]; elements: number[] };
}

export interface Progress {
  time: number;
  steps: number;
  /** Of the call in hand, from 0 to 1. */
  fraction: number;
}

export interface AdvanceOptions {
  /** Stops after the steps in flight, which are kept. The call rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Totals since the start of the run. */
export interface Statistics {
  steps: number;
  rejectedSteps: number;
  solves: number;
  iterations: number;
  /** These are 0 on the CPU. */
  dispatches: number;
  readBacks: number;
  /** Held now. */
  deviceBytes: number;
}

/** Coefficient `i` of a species is the 32-bit float at index `offset + i * stride` of `buffer`. */
export interface GpuField {
  device: GPUDevice;
  buffer: GPUBuffer;
  offset: number;
  stride: number;
  count: number;
}

export interface Brush {
  center: number[];
  radius: number;
  value: number;
}

/** A problem being solved. Calls that return a promise run one after another, in the order that they were made. */
export interface Simulation {
  readonly backend: "gpu" | "cpu";
  readonly adapter: string;
  /** With the current parameters, and with a geometry file written out as patches. */
  readonly problem: Problem;
  readonly species: readonly string[];
  /** Per species. */
  readonly dofs: number;
  readonly measure: number;
  /** The times that the problem asks for output at, from 0 to its end. */
  readonly outputTimes: readonly number[];
  readonly time: number;
  /** Whether the last advance stopped early because `time.steady` was met. */
  readonly steady: boolean;
  readonly statistics: Statistics;
  readonly warnings: readonly Warning[];
  /** @internal */
  readonly space: Space;
  /** @internal */
  readonly model: Model;

  /** Lands exactly on `time`, which may lie past the problem's end. */
  advanceTo(time: number, options?: AdvanceOptions): Promise<void>;
  /** Takes `count` whole steps. */
  step(count?: number, options?: AdvanceOptions): Promise<void>;
  /** Acts from the next step on. No shader is compiled. */
  setParameters(values: Record<string, number>): Promise<void>;
  /** Projects a function of the physical point, or takes `dofs` spline coefficients. */
  setField(species: string, field: ((point: number[]) => number) | ArrayLike<number>): Promise<void>;
  /** Blends a species towards a value within a ball. */
  paint(species: string, brush: Brush): Promise<void>;
  /** Takes over the time and the fields of another run on the same domain, whose mesh may differ. */
  restore(snapshot: Snapshot): Promise<void>;
  /** Back to the initial data at time 0, with the current parameters. */
  reset(): Promise<void>;
  sample(species: string, points: readonly (readonly number[])[]): Promise<number[]>;
  snapshot(): Promise<Snapshot>;
  /** Looks for features that the mesh does not resolve. A finding also goes to `warnings`, once. */
  checkResolution(): Promise<Warning | undefined>;
  /** The problem, its geometry and the scheme's history. */
  checkpoint(): Promise<Uint8Array>;
  /** The solver's own buffer, on the `gpu` backend. Ask again for each frame: it changes if the device is replaced. */
  gpuField(species: string): GpuField;
  destroy(): void;
}

/** Runs of one problem that differ in their parameters alone, solved in the same dispatches and with the same steps. */
export interface Ensemble {
  readonly backend: "gpu" | "cpu";
  readonly adapter: string;
  readonly time: number;
  readonly statistics: Statistics;
  /** A member that fails is set aside, and the others go on. */
  advanceTo(time: number, options?: AdvanceOptions): Promise<void>;
  /** Per member: its state, which for a failed member is its last good one. */
  results(): Promise<{ snapshot: Snapshot; error?: Error }[]>;
  destroy(): void;
}
