import { afterEach } from "vitest";
import { createSimulation, type Problem, type Simulation, type SimulationOptions } from "../../host/index.ts";
import { requestTestDevice } from "../support/gpu.ts";

export const BACKENDS = ["cpu", "gpu"] as const;
export const SCHEMES = ["bdf2", "sbdf2", "strang"] as const;
export type BackendName = (typeof BACKENDS)[number];

let device: Promise<GPUDevice> | undefined;

/** One device for a test file, so that runs that differ only in their steps or parameters compile nothing new. */
export function sharedDevice(): Promise<GPUDevice> {
  return (device ??= requestTestDevice());
}

export async function optionsFor(backend: BackendName): Promise<SimulationOptions> {
  return backend === "gpu" ? { device: await sharedDevice() } : { backend };
}

const opened: { destroy(): void }[] = [];
afterEach(() => opened.splice(0).forEach((run) => run.destroy()));

/** Destroys `run` after the test. */
export function kept<Run extends { destroy(): void }>(run: Run): Run {
  opened.push(run);
  return run;
}

export async function open(problem: Problem, backend: BackendName, options?: SimulationOptions): Promise<Simulation> {
  return kept(await createSimulation(problem, { ...(await optionsFor(backend)), ...options }));
}

export async function solve(problem: Problem, backend: BackendName, options?: SimulationOptions): Promise<Simulation> {
  const simulation = await open(problem, backend, options);
  await simulation.advanceTo(problem.time.end);
  return simulation;
}

/** The L2 error relative to the L2 norm, for the species where it is largest. */
export async function errorOf(simulation: Simulation): Promise<number> {
  const snapshot = await simulation.snapshot();
  return Math.max(...snapshot.species.map((name) => snapshot.error(name)!.l2 / snapshot.norms(name).l2));
}

export async function coefficientsOf(simulation: Simulation): Promise<number[]> {
  const snapshot = await simulation.snapshot();
  return snapshot.species.flatMap((name) => [...snapshot.coefficients(name)]);
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** The errors at each size, and the least-squares slope of their logarithms. */
export async function convergence(
  sizes: number[],
  errorAt: (size: number) => Promise<number>,
): Promise<{ order: number; finest: number }> {
  const errors: number[] = [];
  for (const size of sizes) errors.push(await errorAt(size));
  const mean = sizes.reduce((sum, size) => sum + Math.log(size), 0) / sizes.length;
  const moment = (values: number[]) => values.reduce((sum, v, i) => sum + Math.log(v) * (Math.log(sizes[i]) - mean), 0);
  return { order: moment(errors) / moment(sizes), finest: errors.at(-1)! };
}

export function withTime(problem: Problem, time: Problem["time"]): Problem {
  return { ...problem, time };
}

/** Two coupled species that drift round a ring, with an exact solution for all values of the parameters. */
export const DRIFT: Problem = {
  geometry: { shape: "interval", max: [2], periodic: ["x"] },
  mesh: { degree: 4, elements: 24 },
  parameters: { d: 0.02, rate: 2, speed: 0.5 },
  species: {
    u: {
      diffusion: "d",
      reaction: "-rate*v",
      initial: "1 + sin(pi*x)",
      exact: "cos(rate*t)*(1 + exp(-d*pi^2*t)*sin(pi*(x - speed*t)))",
    },
    v: {
      diffusion: "d",
      reaction: "rate*u",
      initial: 0,
      exact: "sin(rate*t)*(1 + exp(-d*pi^2*t)*sin(pi*(x - speed*t)))",
    },
  },
  velocity: ["speed"],
  time: { end: 0.5, step: 0.01 },
};

/** Its parameters choose what happens, so one set of shaders serves many tests. `exact` holds without `growth`. */
export function rod(parameters: Record<string, number>, time: Problem["time"]): Problem {
  return {
    geometry: { shape: "interval" },
    mesh: { degree: 3, elements: 12 },
    parameters: { start: 0, source: 0, decay: 0, growth: 0, ripple: 0, ...parameters },
    species: {
      u: {
        diffusion: 1,
        reaction: "source - decay*u + growth*u*u",
        initial: "start + ripple*cos(pi*x)",
        exact: "source/decay + (start - source/decay)*exp(-decay*t) + ripple*exp(-(decay + pi^2)*t)*cos(pi*x)",
      },
    },
    time,
  };
}

export async function failureOf(problem: Problem, backend: BackendName) {
  const simulation = await open(problem, backend);
  const error = await simulation.advanceTo(problem.time.end).catch((error) => error);
  return { simulation, error };
}
