// One problem, solved again at another resolution.
import { InputError, SolveError } from "../../src/errors.ts";
import { reads } from "../../src/expression/inspect.ts";
import type { Snapshot } from "../../src/field/snapshot.ts";
import { estimateSpace } from "../../src/geometry/space.ts";
import type { Model } from "../../src/problem/model.ts";
import type { Problem } from "../../src/problem/types.ts";
import type { Simulation, SimulationOptions } from "../api.ts";
import type { Prepared } from "../run/prepare.ts";
import { createSimulation } from "../simulation.ts";

export interface StudyProgress {
  /** What is being solved, in words. */
  task: string;
  /** Of that task, from 0 to 1. */
  fraction: number;
}

export interface StudyOptions extends Pick<SimulationOptions, "backend" | "device" | "loadFile" | "onWarning"> {
  signal?: AbortSignal;
  onProgress?: (progress: StudyProgress) => void;
}

/** The values given to `mesh.elements`, and to one of `time.step` and `time.tolerance`. */
export interface Resolution {
  elements: number[];
  step?: number;
  tolerance?: number;
}

export interface Trial extends Resolution {
  backend: Simulation["backend"];
  adapter: string;
  steps: number;
  snapshot: Snapshot;
  /** The mean size of an element, and of a fixed step. Adaptive steps vary too much, and give their tolerance. */
  sizes: { space: number; time: number };
}

export type Direction = keyof Trial["sizes"];

/** The error, relative to a field's size, below which a backend's rounding shows. */
export const ROUNDING = { gpu: 3e-7, cpu: 1e-12 } as const;

/** A step's error is of third order, so the adaptive step follows the cube root of the tolerance. */
export function scaleStep({ elements, step, tolerance }: Resolution, factor: number): Resolution {
  return step === undefined
    ? { elements, tolerance: Math.min(0.5, tolerance! * factor ** 3) }
    : { elements, step: step * factor };
}

/** `factor` scales the size of an element. */
export function scaleMesh({ elements, step, tolerance }: Resolution, factor: number): Resolution {
  return { elements: elements.map((count) => Math.max(1, Math.round(count / factor))), step, tolerance };
}

/** With the elements that a mesh really has, which are more than were asked for if knot spans do not divide them. */
export function resolutionOf({ space, model: { time } }: Pick<Snapshot, "space" | "model">): Resolution {
  const elements = space.degrees.map((_, k) => Math.max(...space.patches.map(({ axes }) => axes[k].elements)));
  return { elements, step: time.step, tolerance: time.tolerance };
}

export function describeResolution({ elements, step, tolerance }: Resolution): string {
  const [name, value] = step === undefined ? ["tolerance", tolerance!] : ["step", step];
  return `${elements.join(" x ")} elements, ${name} ${value < 1e-4 ? Number(value.toPrecision(3)).toExponential() : Number(value.toPrecision(3))}`;
}

export function meshSize({ domain, model }: Pick<Prepared, "domain" | "model">, elements: number[]): number {
  return (domain.measure / estimateSpace(domain, model.mesh.degrees, elements).elements) ** (1 / domain.dimension);
}

export function randomSpecies({ species }: Model): string[] {
  return species.filter(({ initial }) => reads(initial, "random")).map(({ name }) => name);
}

/** Whether each mesh has equations of its own, since `random()` has one value per quadrature point. */
export function hasRandomTerms({ species, velocity = [] }: Model): boolean {
  const conditions = species.flatMap((one) => one.conditions);
  const data = conditions.flatMap((one) => (one.kind === "robin" ? [one.coefficient, one.ambient] : [one.value]));
  const terms = species.flatMap(({ reaction, diffusion }) => [reaction, diffusion].flat(2));
  return reads([...terms, ...data, ...velocity], "random");
}

export const RANDOM_TERMS =
  "The equations call random(), which draws other values on each mesh. The meshes solve different problems, " +
  "so their difference is no measure of the error in space.";

export async function trialOf(simulation: Simulation): Promise<Trial> {
  const { backend, adapter, model, space } = simulation;
  const snapshot = await simulation.snapshot();
  const { steps } = simulation.statistics;
  const sizes = {
    space: meshSize({ domain: space.domain, model }, model.mesh.elements),
    time: model.time.tolerance ?? snapshot.time / steps,
  };
  return { ...resolutionOf(snapshot), backend, adapter, steps, snapshot, sizes };
}

/** Stops early at a steady state, if the problem asks for that. */
export async function advanceThrough(
  simulation: Simulation,
  stops: readonly number[],
  task: string,
  { signal, onProgress }: StudyOptions,
): Promise<void> {
  for (const stop of stops) {
    await simulation.advanceTo(stop, {
      signal,
      onProgress: ({ time }) => onProgress?.({ task, fraction: time / stops.at(-1)! }),
    });
    if (simulation.steady) return;
  }
}

export async function withSimulation<Result>(
  problem: Problem,
  { backend, device, loadFile, onWarning, signal }: StudyOptions,
  use: (simulation: Simulation) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const simulation = await createSimulation(problem, { backend, device, loadFile, onWarning });
  try {
    return await use(simulation);
  } finally {
    simulation.destroy();
  }
}

/** Runs are compared at one time, so none may stop at a steady state. */
export function atResolution(problem: Problem, { elements, step, tolerance }: Resolution): Problem {
  return {
    ...problem,
    mesh: { ...problem.mesh, elements },
    time: { ...problem.time, step, tolerance, steady: undefined },
  };
}

/** `draw` holds the initial data for the species that call `random()`, which would differ from mesh to mesh. */
export function runTrial(
  problem: Problem,
  resolution: Resolution,
  { stops, draw }: { stops: readonly number[]; draw?: Snapshot },
  options: StudyOptions,
): Promise<Trial> {
  const task = describeResolution(resolution);
  options.onProgress?.({ task, fraction: 0 });
  return withSimulation(atResolution(problem, resolution), options, async (simulation) => {
    if (draw) {
      const own = await simulation.snapshot();
      await simulation.restore(draw);
      const random = randomSpecies(simulation.model);
      for (const name of own.species)
        if (!random.includes(name)) await simulation.setField(name, own.coefficients(name));
    }
    await advanceThrough(simulation, stops, task, options);
    return trialOf(simulation);
  });
}

/** For a run that a study can do without. */
export function orFailure(trial: Promise<Trial>): Promise<Trial | SolveError | InputError> {
  return trial.catch((error: unknown) => {
    if (error instanceof SolveError || error instanceof InputError) return error;
    throw error;
  });
}

/** Each run of a study would repeat the warnings of the first. */
export function warningOnce(options: StudyOptions): StudyOptions {
  const heard = new Set<string>();
  return {
    ...options,
    onWarning(warning) {
      if (!heard.has(warning.message)) options.onWarning?.(warning);
      heard.add(warning.message);
    },
  };
}
