import { figure, type Table } from "../../host/bench/tables.ts";
import type { Series } from "../../host/output.ts";
import { NO_SCIPY } from "../processes.ts";
import { type Finish, type Method, METHODS, race } from "../race.ts";
import { atLeast, atMost, type Findings, scientific, type Target, whole } from "../row.ts";
import { ACCURACY } from "../turing-square.ts";

const LABELS = { ...METHODS, cached: `${METHODS.gpu}, shaders cached` };

function finishTable(finishes: Partial<Record<keyof typeof LABELS, Finish>>): Table {
  const rows = Object.entries(finishes).flatMap(([method, finish]) => {
    if (!finish) return [];
    const { settings, steps, error, seconds, processSeconds } = finish;
    return [
      [
        LABELS[method as keyof typeof LABELS],
        settings,
        whole(steps),
        scientific(error),
        figure(seconds),
        figure(processSeconds),
      ],
    ];
  });
  return {
    title: "",
    rows: [["Method", "Mesh", "Steps", "Error", "Set-up and solve, s", "Whole process, s"], ...rows],
  };
}

/** A race counts only if both sides reach the accuracy. */
function speedUp(
  name: string,
  ours: Finish,
  theirs: Finish | undefined,
  clock: "seconds" | "processSeconds",
  least: number,
): Target {
  const target = atLeast(name, theirs && theirs[clock] / ours[clock], least, "×");
  if (!theirs || Math.max(ours.error, theirs.error) <= ACCURACY) return target;
  return { ...target, measured: `${target.measured}, but an error exceeds ${ACCURACY}`, verdict: "missed" };
}

export async function againstDifferences(): Promise<Findings> {
  const finishes = {
    gpu: (await race("gpu"))!,
    cached: (await race("gpu", 1, { cached: true }))!,
    differences: (await race("differences"))!,
  };
  const { gpu, cached, differences } = finishes;
  return {
    adapter: gpu.adapter,
    targets: [
      speedUp(
        "Turing square, WebGPU, whole process: speed over explicit differences",
        gpu,
        differences,
        "processSeconds",
        30,
      ),
      speedUp("The same, with the shaders in the driver's cache", cached, differences, "processSeconds", 30),
      atMost("Turing square: dispatches per `sbdf2` step, over the whole run", gpu.dispatchesPerStep, 25),
      // A batch of steps ends in one read-back, and none of its steps waits for one.
      atMost("Turing square: read-backs per step, all at the ends of batches", gpu.readBacks! / gpu.steps, 0.05),
    ],
    tables: [finishTable(finishes)],
    data: finishes,
  };
}

export async function againstScipy(): Promise<Findings> {
  const finishes = { cpu: (await race("cpu"))!, strang: await race("strang"), sbdf2: await race("sbdf2") };
  const { cpu, strang, sbdf2 } = finishes;
  return {
    adapter: sbdf2?.adapter,
    targets: [
      speedUp("Turing square, CPU: speed over the paper's method in SciPy", cpu, strang, "seconds", 20),
      speedUp("Turing square, CPU: speed over `sbdf2` in SciPy", cpu, sbdf2, "seconds", 1),
      speedUp("The same for the whole process", cpu, sbdf2, "processSeconds", 1),
    ],
    tables: [finishTable(finishes)],
    notes: sbdf2 ? [] : [NO_SCIPY],
    data: finishes,
  };
}

/** Multiples of `ACCURACY` to aim at. The baselines' slowest runs are left out. */
const SLACKS: Record<Method, number[]> = {
  gpu: [30, 5, 1, 0.2],
  cpu: [30, 5, 1, 0.2],
  differences: [40, 16, 6, 3],
  strang: [30, 5, 1],
  sbdf2: [30, 5, 1, 0.2],
};

export async function workPrecision(): Promise<Findings> {
  const data: Partial<Record<Method, Finish[]>> = {};
  const series: Series[] = [];
  for (const [method, slacks] of Object.entries(SLACKS) as [Method, number[]][]) {
    const finishes: Finish[] = (data[method] = []);
    for (const slack of slacks)
      finishes.push(...[await race(method, slack, { runs: 1 })].filter((finish) => finish !== undefined));
    const [x, y] = [finishes.map(({ seconds }) => seconds), finishes.map(({ error }) => error)];
    if (finishes.length > 0) series.push({ x, y, label: METHODS[method], markers: true });
  }
  const axes = { x: { label: "seconds of set-up and solve", log: true }, y: { label: "relative L2 error", log: true } };
  return {
    adapter: data.gpu![0].adapter,
    plots: [{ name: "work-precision", series, options: { title: "Work and precision on the Turing square", ...axes } }],
    notes: data.sbdf2!.length > 0 ? [] : [NO_SCIPY],
    data,
  };
}
