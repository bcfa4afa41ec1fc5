// What `run --verify` adds to a run.
import type { Simulation } from "../host/index.ts";
import type { ErrorEstimate, SpeciesVerification, Verification } from "../host/studies.ts";
import { formatNumber, formatPoint, formatTable } from "./format.ts";
import type { LoadedProblem } from "./input.ts";
import { formatNotes, runStudy } from "./study.ts";
import { LISTED_PROBES } from "./summary.ts";

export async function verifyRun(loaded: LoadedProblem, simulation: Simulation): Promise<Verification> {
  const { verify } = await import("../host/studies.ts");
  // The run has given its warnings already.
  return runStudy(loaded, simulation.backend, (options) => verify(simulation, { ...options, onWarning: undefined }));
}

function formatSpecies(name: string, estimates: SpeciesVerification, points: number[][]): string {
  const { l1, l2, linf, min, max, integral, probes, relative, dominant } = estimates;
  const row = (label: string, { total, space, time }: ErrorEstimate): string[] => [
    label,
    ...[total, space, time].map((error) => error.toExponential(1)),
    space + time < total / 2 || dominant === "rounding" ? "rounding" : space > time ? "space" : "time",
  ];
  const table = formatTable([
    [name, "error", "in space", "in time", "mostly"],
    ...Object.entries({ "field, L1": l1, "field, L2": l2, "field, max": linf, min, max, integral }).map(
      ([label, error]) => row(label, error),
    ),
    ...points.slice(0, LISTED_PROBES).map((point, i) => row(`at ${formatPoint(point)}`, probes[i])),
  ]);
  return `${table}\nThe L2 error is ${formatNumber(100 * relative, 2)}% of the field.`;
}

function adviceOn({ dominant, finer }: Verification): string {
  const { elements } = finer.space;
  const { step, tolerance } = finer.time;
  const mesh =
    new Set(elements).size === 1 ? `mesh.elements=${elements[0]}` : `'mesh.elements=[${elements.join(",")}]'`;
  const steps = step ? `time.step=${formatNumber(step)}` : `time.tolerance=${formatNumber(tolerance!)}`;
  if (dominant === "rounding") return "The error is down to rounding.";
  return `The error in ${dominant} dominates. To lower it, use --set ${dominant === "space" ? mesh : steps}`;
}

export function formatVerification(verification: Verification, probes: number[][]): string {
  const { reliable, species, notes } = verification;
  return [
    reliable ? "Estimated errors:" : "This result is NOT verified, and these estimates are only a rough guide:",
    ...Object.entries(species).map(([name, estimates]) => formatSpecies(name, estimates, probes)),
    ...formatNotes(notes),
    adviceOn(verification),
  ].join("\n\n");
}
