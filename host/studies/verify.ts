import { InputError, SolveError } from "../../src/errors.ts";
import { range } from "../../src/geometry/vector.ts";
import type { Problem } from "../../src/problem/types.ts";
import type { Simulation } from "../api.ts";
import { assumeOrder, type Extrapolation, extrapolate } from "./richardson.ts";
import { advanceThrough, describeResolution, meshSize, orFailure, randomSpecies, type Resolution } from "./trial.ts";
import { resolutionOf, runTrial, scaleMesh, scaleStep, type StudyOptions, type Trial, trialOf } from "./trial.ts";
import { type Direction, warningOnce, withSimulation } from "./trial.ts";
import { judge, type Verification } from "./verdict.ts";

/** Enough to halve the longest step that a forced problem may take. */
const MOST_EXTRA_STOPS = 256;

/**
 * Estimates the error of each output from runs that are finer, and coarser, in space and in time. Given a simulation,
 * it takes that for the run to be checked, at the time that it has reached, and leaves it as it is.
 */
export async function verify(source: Problem | Simulation, given: StudyOptions = {}): Promise<Verification> {
  const options = warningOnce(given);
  if (isSimulation(source)) return verifySimulation(source, options);
  return withSimulation(source, options, async (simulation) => {
    await advanceThrough(simulation, simulation.outputTimes, describeResolution(resolutionOf(simulation)), options);
    return verifySimulation(simulation, options);
  });
}

function isSimulation(source: Problem | Simulation): source is Simulation {
  return typeof (source as Partial<Simulation> | undefined)?.advanceTo === "function";
}

/** Output times or a cap may be what limits adaptive steps, and then only more stops make them smaller. */
function denserStops(stops: number[], steps: number): number[] {
  const spacing = stops.at(-1)! / Math.min(steps, MOST_EXTRA_STOPS);
  return stops.flatMap((stop, i) => {
    const length = stop - (stops[i - 1] ?? 0);
    const parts = Math.max(2, Math.ceil(length / spacing));
    return range(parts).map((part) => stop - (length * (parts - 1 - part)) / parts);
  });
}

async function verifySimulation(simulation: Simulation, given: StudyOptions): Promise<Verification> {
  const { problem, model, backend } = simulation;
  const options = { ...given, backend, device: backend === "gpu" ? given.device : undefined };
  const base = await trialOf(simulation);
  const { time, space } = base.snapshot;
  if (base.steps === 0) throw new InputError("the simulation has taken no step, so there is nothing to verify");
  const stops = [...model.outputTimes.filter((stop) => stop > 0 && stop < time), time];
  const start = await withSimulation(problem, { backend: "cpu" }, (fresh) => fresh.snapshot());
  const draw = randomSpecies(model).length > 0 ? start : undefined;

  const needed = async (resolution: Resolution, through = stops): Promise<Trial> => {
    const trial = await orFailure(runTrial(problem, resolution, { stops: through, draw }, options));
    if (!(trial instanceof Error)) return trial;
    const message = `the result cannot be verified, since the run with ${describeResolution(resolution)} failed: ${trial.message}`;
    throw trial instanceof SolveError ? new SolveError(message, trial.time, trial.species) : new InputError(message);
  };
  const optional = async (resolution: Resolution, through = stops): Promise<Trial | undefined> => {
    const trial = await orFailure(runTrial(problem, resolution, { stops: through, draw }, options));
    return trial instanceof Error ? undefined : trial;
  };

  const coarseMesh = scaleMesh(base, 2);
  const coarsens = meshSize({ domain: space.domain, model }, coarseMesh.elements) > 1.3 * base.sizes.space;
  const inSpace = {
    base,
    finer: await needed(scaleMesh(base, 0.5)),
    coarser: coarsens ? await optional(coarseMesh) : undefined,
  };

  // With a flow the error in space jumps about with the step. On the finer mesh too little is left of it to mislead.
  const from = model.velocity ? inSpace.finer : base;
  const { elements, step, tolerance, sizes } = from;
  // Output times may have cut the steps short.
  const taken = { elements, tolerance, step: step && sizes.time < 0.9 * step ? sizes.time : step };
  const inTime = {
    base: from,
    finer: await needed(scaleStep(taken, 0.5), step ? stops : denserStops(stops, from.steps)),
    coarser: step && from.steps >= 4 ? await optional(scaleStep(taken, 2), [time]) : undefined,
  };

  const extrapolateBoth = (species: string): Record<Direction, Extrapolation> => {
    const [bySpace, byTime] = [inSpace, inTime].map(
      (runs) => runs.base.snapshot.distanceTo(runs.finer.snapshot, species).l2,
    );
    const order = Math.max(...space.degrees) + 1;
    // Each mesh adapts its own steps, and a flow's error follows the step. What may be left over from that has no order.
    const showsOrder = {
      space: step !== undefined || bySpace > byTime / 3,
      time: step !== undefined && (from === base || byTime > bySpace),
    };
    return {
      space: showsOrder.space ? extrapolate(inSpace, species, "space", order) : assumeOrder(inSpace, order),
      time: showsOrder.time ? extrapolate(inTime, species, "time", 2) : assumeOrder(inTime, 2),
    };
  };
  const extrapolations = new Map(base.snapshot.species.map((name) => [name, extrapolateBoth(name)]));
  return judge({ base, start, finer: { space: inSpace.finer, time: inTime.finer }, extrapolations });
}
