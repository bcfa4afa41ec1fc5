import type { Problem } from "../host/index.ts";
import { contactSheet, drawPlot, type Picture, type Series } from "../host/output.ts";
import { type Figure, PLOT, scientific } from "./figure.ts";
import { solve } from "./runs.ts";

const END = 1;

/** A steady solution, so there is no error in time. */
function inSpace(elements: number): Problem {
  const exact = "cos(pi*x)*cos(pi*y)";
  return {
    geometry: { shape: "rectangle" },
    mesh: { degree: 4, elements },
    species: { u: { diffusion: 1, reaction: `2*pi^2*${exact}`, initial: exact, exact } },
    time: { end: END, step: END / 10, scheme: "sbdf2" },
  };
}

/** A decaying wave on a mesh whose own error is negligible. */
function inTime(steps: number): Problem {
  return {
    geometry: { shape: "interval", max: [Math.PI] },
    mesh: { degree: 6, elements: 32 },
    species: { u: { diffusion: 1, initial: "cos(x)", exact: "exp(-t)*cos(x)" } },
    time: { end: END, step: END / steps, scheme: "sbdf2" },
  };
}

/** Where single precision on WebGPU stops converging, beside double precision on the CPU. */
export async function precision(): Promise<Figure> {
  const studies = [
    { unit: "elements", counts: [4, 8, 16, 32, 64], problem: inSpace },
    { unit: "steps", counts: [16, 64, 256, 1024, 4096, 8192], problem: inTime },
  ];
  const table = [["Maximum error", "f64", "f32"]];
  const plots: Picture[] = [];
  for (const { unit, counts, problem } of studies) {
    const errors = { cpu: [] as number[], gpu: [] as number[] };
    for (const [i, count] of counts.entries()) {
      for (const backend of ["cpu", "gpu"] as const) {
        const [snapshot] = await solve(problem(count), [END], backend);
        errors[backend].push(snapshot.error("u")!.linf);
      }
      table.push([`${count} ${unit}`, scientific(errors.cpu[i]), scientific(errors.gpu[i])]);
    }
    const series: Series[] = [
      { x: counts, y: errors.cpu, label: "f64, CPU", markers: true },
      { x: counts, y: errors.gpu, label: "f32, WebGPU", markers: true, line: "dashed" },
    ];
    const axes = { x: { label: unit, log: true }, y: { label: "maximum error", log: true } };
    plots.push(await drawPlot(series, { ...PLOT, ...axes }));
  }
  return { picture: await contactSheet(plots, [], 2), table };
}
