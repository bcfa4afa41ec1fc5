import { readFileSync } from "node:fs";
import { overrideProblem, readProblem } from "../host/formats.ts";
import { createSimulation, type Problem, type Snapshot } from "../host/index.ts";

/** A shipped example, changed as by `--set`. */
export function example(name: string, ...assignments: string[]): Problem {
  const { problem } = readProblem(readFileSync(new URL(`../examples/${name}.jsonc`, import.meta.url)));
  return overrideProblem(problem, assignments);
}

/** Says on standard error what it solved, and with what warnings. */
export async function solve(problem: Problem, times: number[], backend: "cpu" | "gpu" = "cpu"): Promise<Snapshot[]> {
  const simulation = await createSimulation(problem, { backend });
  try {
    const snapshots: Snapshot[] = [];
    for (const time of times) {
      await simulation.advanceTo(time);
      await simulation.checkResolution();
      snapshots.push(await simulation.snapshot());
    }
    const { iterations, solves } = simulation.statistics;
    const effort = `${simulation.dofs} dofs, ${(iterations / Math.max(1, solves)).toFixed(1)} iterations per solve`;
    console.error(`  ${problem.name ?? "Test problem"}: ${effort}`);
    for (const { message } of simulation.warnings) console.error(`    warning: ${message}`);
    return snapshots;
  } finally {
    simulation.destroy();
  }
}

/** In the L2 norm. */
export function relativeDistance(snapshot: Snapshot, reference: Snapshot, species: string): number {
  return snapshot.distanceTo(reference, species).l2 / reference.norms(species).l2;
}
