import { benchmark, type BenchmarkReport } from "../../host/bench/benchmark.ts";
import { measureAdapter } from "../../host/bench/adapter-costs.ts";
import { measure } from "../../host/bench/measure.ts";
import { growingSquare, schnakenberg, STEP } from "../../host/bench/problems.ts";
import { figure, reportTables } from "../../host/bench/tables.ts";
import { withDevice } from "../device.ts";
import { ring } from "../geometries.ts";
import { inDeno } from "../processes.ts";
import { atLeast, atMost, type Findings } from "../row.ts";

/** Of the kernels' tables, the JSON alone keeps those of the smaller meshes. */
function findingsOf(report: BenchmarkReport, kernels: boolean): Findings {
  const [adapter, steps, ...profiles] = reportTables(report);
  const { name, software } = report.adapter;
  return {
    adapter: software ? `${name} (software)` : name,
    tables: [
      { title: "", rows: [["Cost", "Measured"], ...adapter.rows.slice(2)] },
      steps,
      ...(kernels ? profiles.slice(-1) : []),
    ],
    data: report,
  };
}

export async function underDeno(): Promise<Findings> {
  return findingsOf(await benchmark(), true);
}

export async function underChromium(): Promise<Findings> {
  const { benchmarkInBrowser } = await import("../browser.ts");
  return findingsOf(await benchmarkInBrowser(), false);
}

const STREAMING_KERNELS = { "apply operator": "operator application", "update solution": "vector update" };

export function bandwidth(): Promise<Findings> {
  const problems = { square: growingSquare(512), ring: schnakenberg(ring(4), { degree: 3, elements: 512 }) };
  return withDevice(async (device, adapter) => {
    const costs = await measureAdapter(device, 0.3);
    const data: { kernel: string; domain: string; rate?: number }[] = [];
    for (const [domain, problem] of Object.entries(problems)) {
      const { kernels } = await measure(problem, { warm: 2, timed: 6, profiled: 6 }, { device });
      for (const [name, kernel] of Object.entries(STREAMING_KERNELS))
        data.push({ kernel, domain, rate: kernels.find((cost) => cost.name === name)?.bytesPerSecond });
    }
    const share = (rate: number | undefined, of: number): number | undefined => rate && rate / of;
    const rows = data.map(({ kernel, domain, rate }) => [
      `${kernel}, ${domain}`,
      ...[1e9, costs.copyKernelBytesPerSecond, costs.copyCommandBytesPerSecond].map((of) => figure(share(rate, of))),
    ]);
    const targets = Object.values(STREAMING_KERNELS).map((name) => {
      const rates = data.filter(({ kernel }) => kernel === name).map(({ rate }) => rate ?? 0);
      const worst = share(Math.min(...rates) || undefined, costs.copyKernelBytesPerSecond);
      return atLeast(`Bandwidth of the ${name} over a copy kernel's, on the worse of square and ring`, worst, 0.5, "×");
    });
    return {
      adapter,
      targets,
      tables: [{ title: "", rows: [["Kernel", "GB/s", "Of a copy kernel", "Of copyBufferToBuffer"], ...rows] }],
      data: { costs, rates: data },
    };
  });
}

export async function firstStep(): Promise<Findings> {
  const problem = schnakenberg({ shape: "disk" }, { degree: 3, elements: 64 });
  const gpu = await inDeno({ method: "first step", problem });
  const cpu = await inDeno({
    method: "cpu",
    problem: { ...problem, time: { ...problem.time, end: STEP } },
    points: [],
  });
  const name = "From problem to first step, 64² cubic on the disk";
  return {
    adapter: gpu.adapter,
    targets: [
      atMost(`${name}, WebGPU, shaders compiled`, gpu.secondsAgain, 1, " s"),
      atMost(`${name}, CPU`, cpu.seconds, 1, " s"),
    ],
    notes: [`With shader compilation, WebGPU takes ${figure(gpu.seconds)} s`],
    data: { gpu, cpu },
  };
}
