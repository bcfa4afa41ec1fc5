import type { BenchmarkReport } from "./benchmark.ts";
import type { KernelCost } from "./kernels.ts";

export interface Table {
  title: string;
  /** The first is the heading. */
  rows: string[][];
}

/** To three digits, which is more than a timing repeats to. */
export function figure(value: number | undefined): string {
  return value === undefined ? "–" : value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

const scaled = (value: number | undefined, factor: number): string => figure(value && value * factor);

function adapterTable({ adapter, runtime }: BenchmarkReport): Table {
  return {
    title: "Adapter",
    rows: [
      ["Name", `${adapter.name}${adapter.software ? " (software)" : ""}`],
      ["Runtime", runtime],
      ["Copy kernel, GB/s read and written", scaled(adapter.copyKernelBytesPerSecond, 1e-9)],
      ["copyBufferToBuffer, GB/s read and written", scaled(adapter.copyCommandBytesPerSecond, 1e-9)],
      ["Smallest dispatch, µs", scaled(adapter.dispatchSeconds, 1e6)],
      ["Submission and read-back, ms", scaled(adapter.readBackSeconds, 1e3)],
    ],
  };
}

function stepTable({ meshes }: BenchmarkReport): Table {
  const row = (name: string, value: (mesh: (typeof meshes)[number]) => number): string[] => [
    name,
    ...meshes.map((mesh) => figure(value(mesh))),
  ];
  return {
    title: "Steps of sbdf2, for two species on a square of cubic elements",
    rows: [
      ["Elements", ...meshes.map(({ elements }) => `${elements}²`)],
      ["Unknowns", ...meshes.map(({ unknowns }) => unknowns.toLocaleString("en"))],
      row("Set-up, s", (mesh) => mesh.setUpSeconds),
      row("First step, s", (mesh) => mesh.firstStepSeconds),
      row("Later steps, ms each", (mesh) => 1e3 * mesh.secondsPerStep),
      row("Steps per second", (mesh) => 1 / mesh.secondsPerStep),
      row("Million unknowns per second", (mesh) => mesh.unknowns / mesh.secondsPerStep / 1e6),
      row("PCG iterations per solve", (mesh) => mesh.iterationsPerSolve),
      row("Dispatches per step", (mesh) => mesh.dispatchesPerStep),
      row("Read-backs per step", (mesh) => mesh.readBacksPerStep),
      row("MB moved per step", (mesh) => mesh.bytesPerStep / 1e6),
      row("Device memory, MB", (mesh) => mesh.deviceBytes / 1e6),
    ],
  };
}

export function kernelTable(title: string, kernels: KernelCost[], unknowns: number): Table {
  return {
    title,
    rows: [
      ["Kernel", "Dispatches per step", "Threads", "Bytes per unknown and dispatch", "ms per step", "GB/s"],
      ...kernels.map((kernel) => [
        kernel.name,
        figure(kernel.dispatchesPerStep),
        kernel.threads.toLocaleString("en"),
        figure(kernel.bytesPerStep / kernel.dispatchesPerStep / unknowns),
        scaled(kernel.secondsPerStep, 1e3),
        scaled(kernel.bytesPerSecond, 1e-9),
      ]),
    ],
  };
}

/** The adapter, the steps, and the kernels of each mesh. */
export function reportTables(report: BenchmarkReport): Table[] {
  const untimed = report.adapter.timestamps ? "" : " (this adapter has no timestamp queries)";
  return [
    adapterTable(report),
    stepTable(report),
    ...report.meshes.map(({ elements, kernels, unknowns }) =>
      kernelTable(`Kernels at ${elements}²${untimed}`, kernels, unknowns),
    ),
  ];
}

export function reportNotes({ adapter, skipped }: BenchmarkReport): string[] {
  return [
    ...(adapter.software ? ["This adapter runs on the processor, so these are not a graphics card's times."] : []),
    ...skipped.map(({ elements, reason }) => `${elements}² is left out: ${reason}.`),
  ];
}
