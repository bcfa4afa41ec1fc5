import { InputError, SolveError } from "../../src/errors.ts";
import type { Norms } from "../../src/field/snapshot.ts";
import type { Problem } from "../../src/problem/types.ts";
import { prepare } from "../run/prepare.ts";
import { coarsestFirst, directionOf, ladderOf, type LadderOptions } from "./ladder.ts";
import { convergenceNotes, measureSpecies, type SpeciesConvergence } from "./orders.ts";
import { atResolution, describeResolution, type Direction, hasRandomTerms, orFailure, RANDOM_TERMS } from "./trial.ts";
import { randomSpecies, type Resolution, runTrial, scaleMesh, scaleStep, type StudyOptions } from "./trial.ts";
import { type Trial, warningOnce, withSimulation } from "./trial.ts";

export interface ConvergeOptions extends StudyOptions, LadderOptions {
  /** By default `exact` for each species that gives one, and `finest` for the rest. */
  against?: "exact" | "finest";
}

export interface ConvergenceRun extends Resolution {
  /** What the orders refer to: the mean size of an element, the mean fixed step or the tolerance. */
  size: number;
  /** Per species. */
  dofs: number;
  steps: number;
}

export interface Convergence {
  in: "space" | "time";
  backend: "gpu" | "cpu";
  adapter: string;
  /** At which the errors are measured. */
  time: number;
  /** For a smooth solution: the degree plus 1 in space, 2 in a fixed step, and 2/3 in the tolerance. */
  expectedOrder: number;
  /** From coarse to fine. One that failed is left out, with a note. */
  runs: ConvergenceRun[];
  species: Record<string, SpeciesConvergence>;
  notes: string[];
}

/** Solves a problem on finer and finer meshes, or with smaller and smaller steps, and measures its errors at the end. */
export async function converge(input: Problem, given: ConvergeOptions = {}): Promise<Convergence> {
  const prepared = await prepare(input, given);
  const { problem, model } = prepared;
  const options = warningOnce(given);
  const direction = directionOf(given);
  const { against } = given;
  if (against !== undefined && against !== "exact" && against !== "finest")
    throw new InputError(`errors are measured against "exact" or "finest", not "${against}"`);
  const inexact = model.species.find(({ exact }) => !exact);
  if (against === "exact" && inexact)
    throw new InputError('this species has no "exact" to measure against', { path: ["species", inexact.name] });
  const allExact = against !== "finest" && !inexact;

  const unsorted = ladderOf(prepared, given, allExact);
  // The finest may be past a limit, which is better heard before the others have run.
  for (const resolution of unsorted) await prepare(atResolution(problem, resolution), {});
  const ladder = coarsestFirst(prepared, unsorted, direction);

  const notes: string[] = [];
  const draw =
    randomSpecies(model).length > 0
      ? await withSimulation(atResolution(problem, ladder[0]), { backend: "cpu" }, (first) => first.snapshot())
      : undefined;
  if (direction === "space" && hasRandomTerms(model)) notes.push(RANDOM_TERMS);
  else if (direction === "space" && draw)
    notes.push("random() differs from mesh to mesh, so every run starts from the coarsest mesh's initial data.");
  const solve = (resolution: Resolution) =>
    orFailure(runTrial(problem, resolution, { stops: [model.time.end], draw }, options));

  const trials: Trial[] = [];
  const failures: Error[] = [];
  for (const resolution of ladder) {
    const trial = await solve(resolution);
    const name = describeResolution(resolution);
    if (trial instanceof InputError) throw trial;
    if (trial instanceof SolveError) {
      failures.push(trial);
      notes.push(`The run with ${name} failed: ${trial.message}.`);
    } else if (direction === "time" && trial.steps === trials.at(-1)?.steps) {
      notes.push(`The run with ${name} took as many steps as the one before, and is left out.`);
    } else {
      trials.push(trial);
    }
  }
  if (trials.length < 2) {
    throw (
      failures.at(-1) ?? new InputError("the runs all took the same number of steps; give smaller tolerances or steps")
    );
  }

  const otherError = await measureOtherError(trials, direction, solve);
  const [{ backend, adapter, snapshot, tolerance }] = trials;
  const expectedOrder = direction === "space" ? Math.min(...snapshot.space.degrees) + 1 : tolerance ? 2 / 3 : 2;
  const species = model.species.map(({ name, exact }): [string, SpeciesConvergence] => [
    name,
    measureSpecies(
      trials,
      name,
      direction,
      exact && against !== "finest" ? "exact" : "finest",
      expectedOrder,
      otherError(name),
    ),
  ]);
  return {
    in: direction,
    backend,
    adapter,
    time: model.time.end,
    expectedOrder,
    runs: trials.map(({ elements, step, tolerance, sizes, steps, snapshot: { space } }) => ({
      elements,
      ...(step === undefined ? { tolerance } : { step }),
      size: sizes[direction],
      dofs: space.dofs,
      steps,
    })),
    species: Object.fromEntries(species),
    notes: [...notes, ...convergenceNotes(species, trials, direction, expectedOrder)],
  };
}

/** The error that the study does not refine, from one more run. */
async function measureOtherError(
  trials: Trial[],
  direction: Direction,
  solve: (resolution: Resolution) => Promise<Trial | Error>,
): Promise<(species: string) => Norms | undefined> {
  // With a flow the error in space jumps about with the step, and only the finest mesh has little of it.
  const base = trials.at(direction === "space" && trials[0].snapshot.model.velocity ? -1 : -2)!;
  const unmeasurable = direction === "time" && hasRandomTerms(base.snapshot.model);
  const finer = unmeasurable ? undefined : await solve((direction === "space" ? scaleStep : scaleMesh)(base, 0.5));
  if (!finer || finer instanceof Error) return () => undefined;
  const richardson = 1 / (1 - 2 ** -(direction === "space" ? 2 : Math.min(...base.snapshot.space.degrees) + 1));
  return (species) => {
    const { l1, l2, linf } = base.snapshot.distanceTo(finer.snapshot, species);
    return { l1: richardson * l1, l2: richardson * l2, linf: richardson * linf };
  };
}
