import { measure, type Measurement, type Plan } from "../../host/bench/measure.ts";
import { RIPPLE, schnakenberg } from "../../host/bench/problems.ts";
import { figure, type Table } from "../../host/bench/tables.ts";
import { InputError, type Problem } from "../../host/index.ts";
import { withDevice } from "../device.ts";
import { ring } from "../geometries.ts";
import { atMost, type Findings, type Target, whole } from "../row.ts";

const SIZES = [128, 256, 512, 1024];
/** The same steps at every size, since the iterations change as the solution does. */
const PLAN: Plan = { warm: 5, timed: 6, profiled: 0 };
const BYTES_PER_UNKNOWN = 500;

const nanoseconds = (run: Measurement, seconds: number): number => (1e9 * seconds) / run.unknowns;
const perStep = (run: Measurement): number => nanoseconds(run, run.secondsPerStep);
const perSetUp = (run: Measurement): number => nanoseconds(run, run.setUpSeconds);

function sizeTable(title: string, runs: Measurement[], meshes: string[]): Table {
  const columns: [string, (run: Measurement) => string][] = [
    ["Unknowns", (run) => whole(run.unknowns)],
    ["Set-up, s", (run) => figure(run.setUpSeconds)],
    ["First step, s", (run) => figure(run.firstStepSeconds)],
    ["ns per unknown and step", (run) => figure(perStep(run))],
    ["PCG iterations", (run) => figure(run.iterationsPerSolve)],
  ];
  if (runs[0].deviceBytes > 0) columns.push(["Device memory, MB", (run) => figure(run.deviceBytes / 1e6)]);
  const rows = runs.map((run, i) => [meshes[i], ...columns.map(([, cell]) => cell(run))]);
  return { title, rows: [["Elements", ...columns.map(([name]) => name)], ...rows] };
}

function memoryTarget(mesh: string, run: Measurement | undefined): Target {
  const name = `${mesh}, within the default limits: device memory per unknown`;
  const target = atMost(name, run && run.deviceBytes / run.unknowns, BYTES_PER_UNKNOWN, " B");
  return run ? target : { ...target, measured: "does not fit", verdict: "missed" };
}

/** Nothing if the mesh is too large for the device. */
function measureIfFits(problem: Problem, plan: Plan, device: GPUDevice): Promise<Measurement | undefined> {
  return measure(problem, plan, { device }).catch((error: unknown) => {
    if (error instanceof InputError && error.place.path?.[0] === "mesh") return undefined;
    throw error;
  });
}

/** The ring grows with the mesh, which keeps the ratio of the step to the squared element size. */
const growingRing = (elements: number): Problem => schnakenberg(ring(elements / 128), { degree: 3, elements });

export function scaling(): Promise<Findings> {
  return withDevice(async (device, adapter) => {
    const runs = { WebGPU: [] as Measurement[], CPU: [] as Measurement[] };
    // A cold JIT compiler would slow the smallest mesh, and so flatter the ratios.
    await measure(growingRing(SIZES[0]), PLAN, { backend: "cpu" });
    await measure(growingRing(SIZES[0]), PLAN, { device });
    for (const elements of SIZES) {
      const run = await measureIfFits(growingRing(elements), PLAN, device);
      if (run) runs.WebGPU.push(run);
      runs.CPU.push(await measure(growingRing(elements), PLAN, { backend: "cpu" }));
    }
    const backends = Object.entries(runs);
    const span = `${SIZES[0]}² to ${SIZES.at(-1)}²`;
    const growth = (own: Measurement[], cost: typeof perStep): number | undefined =>
      own.length === SIZES.length ? cost(own.at(-1)!) / cost(own[0]) : undefined;
    const series = backends.flatMap(([backend, own], colour) => {
      const shared = { x: own.map(({ unknowns }) => unknowns), markers: true, colour };
      return [
        { ...shared, y: own.map(({ secondsPerStep }) => secondsPerStep), label: `${backend}, a step` },
        {
          ...shared,
          y: own.map(({ setUpSeconds }) => setUpSeconds),
          label: `${backend}, set-up`,
          line: "dashed" as const,
        },
      ];
    });
    const axes = { x: { label: "unknowns", log: true }, y: { label: "seconds", log: true } };
    return {
      adapter,
      targets: [
        memoryTarget(`${SIZES.at(-1)}² cubic on the ring`, runs.WebGPU[SIZES.length - 1]),
        ...backends.flatMap(([backend, own]) => [
          atMost(`Growth of the time per unknown and step, ${span}, ${backend}`, growth(own, perStep), 1.3, "×"),
          atMost(`Growth of the set-up time per unknown, ${span}, ${backend}`, growth(own, perSetUp), 1.3, "×"),
        ]),
      ],
      tables: backends.map(([backend, own]) =>
        sizeTable(
          backend,
          own,
          SIZES.map((size) => `${size}²`),
        ),
      ),
      plots: [{ name: "scaling", series, options: { title: "Cubic elements on the ring", ...axes } }],
      data: runs,
    };
  });
}

export function volume(): Promise<Findings> {
  const box: Problem["geometry"] = { shape: "box", min: [0, 0, 0], max: [3, 3, 3] };
  const problem = schnakenberg(box, { degree: 2, elements: 96 }, `${RIPPLE}*cos(4*pi*z)`);
  return withDevice(async (device, adapter) => {
    const run = await measureIfFits(problem, { warm: 2, timed: 3, profiled: 0 }, device);
    const tables = run && [sizeTable("", [run], ["96³"])];
    return { adapter, targets: [memoryTarget("96³ quadratic in the box", run)], tables, data: run };
  });
}
