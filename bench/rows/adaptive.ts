import { schnakenberg } from "../../host/bench/problems.ts";
import { timed } from "../../host/bench/stopwatch.ts";
import { figure } from "../../host/bench/tables.ts";
import { createSimulation, type Problem } from "../../host/index.ts";
import { type Findings, scientific, whole } from "../row.ts";
import { SpectralSolution } from "../spectral.ts";
import { ACCURACY, DISTURBANCE, END, sampleFields } from "../turing-square.ts";

/** Fine enough to leave most of the error to the steps. */
const MESH = { degree: 3, elements: 48 };
/** The pattern grows until the first, and then slowly settles. */
const ENDS = [END, 2];
const MOST_TRIALS = 6;

/** The loosest setting found that reaches the accuracy, given that the error goes roughly as its `power`. */
async function loosest(
  end: number,
  reference: SpectralSolution,
  key: "step" | "tolerance",
  first: number,
  power: number,
) {
  const trials = [];
  for (let value = first; trials.length < MOST_TRIALS;) {
    const time: Problem["time"] = { end, scheme: "sbdf2", [key]: value };
    const [simulation, seconds] = await timed(async () => {
      const simulation = await createSimulation(schnakenberg({ shape: "rectangle" }, MESH, DISTURBANCE, time), {
        backend: "cpu",
      });
      await simulation.advanceTo(end);
      return simulation;
    });
    const error = reference.errorOf(sampleFields(await simulation.snapshot()));
    trials.push({ end, key, value, error, seconds, ...simulation.statistics });
    if (error <= ACCURACY && error > 0.9 * ACCURACY) break;
    value *= ((0.96 * ACCURACY) / error) ** (1 / power);
  }
  const reached = trials.filter(({ error }) => error <= ACCURACY).sort((a, b) => a.solves - b.solves);
  return reached[0] ?? trials.at(-1)!;
}

export async function adaptive(): Promise<Findings> {
  const data = [];
  const notes: string[] = [];
  for (const end of ENDS) {
    const reference = new SpectralSolution(end);
    const fixed = await loosest(end, reference, "step", 6e-4, 2);
    const controlled = await loosest(end, reference, "tolerance", 1e-5, 2 / 3);
    data.push(fixed, controlled);
    notes.push(
      `To t = ${end}, adaptive steps take ${figure(controlled.seconds / fixed.seconds)} times as long as the best fixed step`,
    );
  }
  const rows = data.map(({ end, key, value, error, steps, rejectedSteps, solves, seconds }) => [
    String(end),
    `\`${key}\` ${scientific(value)}`,
    scientific(error),
    ...[steps, rejectedSteps, solves].map(whole),
    figure(seconds),
  ]);
  const heading = ["End", "Setting", "Error", "Steps", "Rejected", "Solves", "Seconds"];
  return { tables: [{ title: "", rows: [heading, ...rows] }], notes, data };
}
