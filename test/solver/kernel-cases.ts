import { HISTORY, type Backend, type History, type Report, type Stage } from "../../host/backend.ts";
import { CpuBackend } from "../../host/cpu/backend.ts";
import { GpuBackend } from "../../host/gpu/backend.ts";
import { hostGpu } from "../../host/gpu/device.ts";
import type { Problem } from "../../host/index.ts";
import { prepare } from "../../host/run/prepare.ts";
import { stageForm } from "../../host/schemes/advance.ts";
import { stoppingFor } from "../../host/solvers/stopping.ts";
import { discretise } from "../../src/discretisation/discretisation.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { TWISTED_BLOCKS, TWISTED_PATCHES } from "./domains.ts";
import { waves } from "./waves.ts";

interface KernelCase {
  problem: Problem;
  software: boolean;
  wholeElements?: boolean;
  chunkBytes?: number;
  members?: number[][];
}

/** Between them these run every kernel in each of its forms. */
export const KERNEL_CASES: Record<string, KernelCase> = {
  "five species on three patches, with every kind of boundary and diffusion; hardware kernels, in chunks": {
    problem: waves({
      dimension: 2,
      geometry: TWISTED_PATCHES,
      mesh: { degree: 2, elements: [5, 4] },
      species: [
        { boundary: "partial" },
        { boundary: "flux", diffusion: "matrix" },
        { boundary: "robin" },
        { diffusion: "none" },
        { diffusion: "nonlinear" },
      ],
      velocity: ["1 - Y", "0.5 + X*cos(t)"],
      time: { end: 1, tolerance: 1e-3, scheme: "sbdf2" },
    }),
    software: false,
    chunkBytes: 10_000,
  },
  "two species at rest in two blocks, with two offsets; software kernels, in chunks": {
    problem: waves({
      dimension: 3,
      geometry: TWISTED_BLOCKS,
      mesh: { degree: [2, 1, 2], elements: 2 },
      species: [{ boundary: "robin", diffusion: "position" }, { boundary: "dirichlet" }],
      time: { end: 1, tolerance: 1e-3, scheme: "strang" },
    }),
    software: true,
    chunkBytes: 2000,
  },
  "two species at rest on three patches, a whole element to a thread; hardware kernels, in chunks": {
    problem: {
      geometry: TWISTED_PATCHES,
      mesh: { degree: 2, elements: [5, 4] },
      species: {
        u: { diffusion: "0.1 + 0.01*v^2", reaction: "x - u*v", initial: 1 },
        v: { diffusion: 0.02, reaction: "u - v*y", initial: 1 },
      },
      time: { end: 1, tolerance: 1e-3, scheme: "sbdf2" },
    },
    software: false,
    wholeElements: true,
    chunkBytes: 2000,
  },
  "two species at rest on a partly periodic rectangle, in stretches of columns; software kernels": {
    problem: {
      geometry: { shape: "rectangle", max: [2, 1], periodic: ["y"] },
      mesh: { degree: [2, 3], elements: [13, 14] },
      species: {
        u: { diffusion: 0.1, reaction: "x - u*v", initial: 1, boundary: { left: { dirichlet: "2 + t" } } },
        v: { diffusion: 0.02, reaction: "u - v*t", initial: 1 },
      },
      time: { end: 1, step: 0.1, scheme: "sbdf2" },
    },
    software: true,
    wholeElements: true,
  },
  "a flow over the poles of a sphere, with a diffusion that varies; software kernels": {
    problem: {
      geometry: { shape: "sphere" },
      mesh: { degree: 2, elements: 4 },
      species: { u: { diffusion: "0.2 + 0.1*x", reaction: "z*sin(3*t) - u^2", initial: 1 } },
      velocity: ["0.3", "-z", "y"],
      time: { end: 1, step: 0.1 },
    },
    software: true,
  },
  "three members in a partly periodic box, carried by their species, with fixed sub-steps; hardware kernels": {
    problem: {
      geometry: { shape: "box", min: [10, 0, 0], max: [12, 1, 1], periodic: ["x", "z"] },
      mesh: { degree: 2, elements: [7, 8, 3] },
      parameters: { d: 0.1, k: 1 },
      species: {
        u: { diffusion: "d", reaction: "k*u*(y - u)", initial: 1, boundary: { bottom: { flux: "k*(1 - u^2)/50" } } },
      },
      velocity: ["k", "0.1*u", "-2"],
      time: { end: 1, step: 0.1, substeps: 2 },
    },
    software: false,
    members: [
      [0.1, 1],
      [0, 3],
      [0.2, -1],
    ],
  },
};

/** Single stages, which between them use every field of a term. Each is committed as a step. */
function stagesFor({ integrated, twoOffsets }: { integrated: boolean; twoOffsets: boolean }): Partial<Stage>[] {
  const reacts = (span: number) => (integrated ? { span, duration: span } : { span, rate: 0.7 * span });
  return [
    { diffusionTime: 0, terms: [{ weight: 1, ...reacts(0.1) }] },
    {
      diffusionTime: 0.07,
      terms: [
        { weight: 1.4, ...reacts(0.1), ...(twoOffsets && { offset: [0.5, "memoryB"] }) },
        { weight: -0.4, ...reacts(0.17), offset: [-1, "change"] },
      ],
      trend: { vector: "change", factor: 0.8, slope: 3 },
      guess: [
        [0.5, "change"],
        [-2, "memoryA"],
      ],
    },
    { diffusionTime: 0.3, terms: [{ weight: 1, ...reacts(0.03), offset: [1, "memoryA"] }] },
    // A fault in the preconditioner leaves a converged answer right. These stop after one iteration, which shows it.
    ...[1e-3, 1.5].map((diffusionTime): Partial<Stage> => ({
      diffusionTime,
      terms: [{ weight: 1, ...reacts(0.1) }],
      stopping: stoppingFor("first order", "f32", { tolerance: 1e3 }),
    })),
  ];
}

function randomHistory(lanes: number, dofs: number): History {
  let seed = 1;
  const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  const vector = (mean: number, spread: number) =>
    Array.from({ length: lanes }, () => Float64Array.from({ length: dofs }, () => mean + spread * (random() - 0.5)));
  const ranges = { state: [2, 1], remainder: [0, 0], change: [0, 0.3], memoryA: [0, 0.3], memoryB: [0, 0.3] };
  const vectors = Object.fromEntries(HISTORY.map((name) => [name, vector(ranges[name][0], ranges[name][1])]));
  return { vectors: vectors as History["vectors"], magnitudes: Array(lanes).fill(2.5), peaks: Array(lanes).fill(2.6) };
}

async function runStage(backend: Backend, history: History, stage: Partial<Stage>, tolerance?: number) {
  const stopping = stoppingFor("first order", "f32", { tolerance: backend.precision === "f32" ? 1e-7 : 1e-12 });
  let report: Report;
  do {
    backend.writeHistory(history);
    backend.solve({ time: 0.4, stepSize: 0.1, guess: [], into: "result", stopping, ...stage } as Stage);
    backend.combine("coarse", [
      [0.7, "result"],
      [0.2, "memoryB"],
    ]);
    backend.commit({
      change: [[1, "result"]],
      memoryA: [[-2, "change"]],
      memoryB: [
        [1, "coarse"],
        [3, "memoryA"],
      ],
      control: tolerance === undefined ? undefined : { tolerance, lenient: false },
    });
    report = await backend.report();
  } while (report.committed === 0 && report.faults.length === 0);
  const { vectors, magnitudes, peaks } = await backend.readHistory();
  const fields = HISTORY.flatMap((name) => vectors[name].flatMap((vector) => [...vector]));
  return { report, numbers: [...fields, ...magnitudes, ...peaks, ...report.errors, report.change] };
}

export interface Comparison {
  chunks: number;
  wholeElements: boolean;
  /** Per stage: the largest relative difference in all that the backends hold and report, and their reports, the CPU's first. */
  stages: { difference: number; reports: Report[] }[];
  /** With error control: the two reports of a step that every species fails. */
  rejections: Report[];
}

export async function compareBackends(device: GPUDevice, kernelCase: KernelCase): Promise<Comparison> {
  const { domain, model } = await prepare(kernelCase.problem, {});
  const { software, chunkBytes, members: parameters = [model.parameters] } = kernelCase;
  const discretisation = discretise(buildSpace(domain, model.mesh.degrees, model.mesh.elements), model);
  const mode = stageForm(model.time);
  const cpu = new CpuBackend(discretisation, mode, parameters);
  const gpu = await GpuBackend.create({ ...hostGpu(device), software }, discretisation, {
    mode,
    parameters,
    chunkBytes,
  });
  const history = randomHistory(parameters.length * model.species.length, discretisation.space.dofs);
  const stages: Comparison["stages"] = [];
  for (const stage of stagesFor(mode)) {
    const tolerance = model.time.tolerance && 10;
    const [wanted, found] = [
      await runStage(cpu, history, stage, tolerance),
      await runStage(gpu, history, stage, tolerance),
    ];
    const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const difference = largest(wanted.numbers.map((value, i) => value - found.numbers[i])) / largest(wanted.numbers);
    stages.push({ difference, reports: [wanted.report, found.report] });
  }
  const rejections: Report[] = [];
  for (const backend of model.time.tolerance ? [cpu, gpu] : []) {
    rejections.push((await runStage(backend, history, stagesFor(mode)[1], 1e-6)).report);
  }
  gpu.destroy();
  return { chunks: gpu.program.chunks.length, wholeElements: gpu.program.layout.wholeElements, stages, rejections };
}
