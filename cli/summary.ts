import type { Simulation, SpeciesSummary } from "../host/index.ts";
import { formatCount, formatDuration, formatNumber, formatPoint, formatTable } from "./format.ts";

/** More are left to `--json` and the CSV. */
export const LISTED_PROBES = 20;

/** What `run --json` prints. */
export interface RunSummary {
  backend: Simulation["backend"];
  adapter: string;
  dofs: number;
  measure: number;
  time: number;
  steady: boolean;
  steps: number;
  rejectedSteps: number;
  seconds: number;
  iterations: number;
  species: Record<string, SpeciesSummary>;
  warnings: Simulation["warnings"];
}

export async function summarise(simulation: Simulation, seconds: number): Promise<RunSummary> {
  const { backend, adapter, dofs, measure, time, steady, warnings } = simulation;
  const { steps, rejectedSteps, solves, iterations: total } = simulation.statistics;
  const species = (await simulation.snapshot()).summary();
  const iterations = solves > 0 ? total / solves : 0;
  return {
    backend,
    adapter,
    dofs,
    measure,
    time,
    steady,
    steps,
    rejectedSteps,
    seconds,
    iterations,
    species,
    warnings,
  };
}

export function formatSummary(summary: RunSummary, probes: number[][]): string {
  const { time, steady, steps, rejectedSteps, seconds, iterations } = summary;
  const rejected = rejectedSteps > 0 ? ` (and ${rejectedSteps} rejected)` : "";
  const headline =
    `Reached ${steady ? "a steady state at " : ""}t = ${formatNumber(time)} in ${formatCount(steps, "step")}${rejected}, ` +
    `${formatDuration(seconds)}, ${iterations.toFixed(1)} iterations per solve.`;

  const columns = Object.values(summary.species);
  const row = (label: string, pick: (column: SpeciesSummary) => number | undefined): string[][] => {
    const cells = columns.map(pick).map((value) => (value === undefined ? "" : formatNumber(value)));
    return cells.some(Boolean) ? [[label, ...cells]] : [];
  };
  const table = formatTable([
    ["", ...Object.keys(summary.species)],
    ...row("min", ({ min }) => min),
    ...row("max", ({ max }) => max),
    ...row("integral", ({ integral }) => integral),
    ...row("L1 error", ({ error }) => error?.l1),
    ...row("L2 error", ({ error }) => error?.l2),
    ...row("max error", ({ error }) => error?.linf),
    ...probes.slice(0, LISTED_PROBES).flatMap((point, i) => row(`at ${formatPoint(point)}`, (of) => of.probes[i])),
  ]);
  const more = probes.length > LISTED_PROBES ? `\n--json gives all ${probes.length} probes.` : "";
  return `${headline}\n\n${table}${more}`;
}
