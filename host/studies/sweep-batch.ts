// Members of a sweep, solved in the same dispatches.
import { DeviceError, InputError, SolveError } from "../../src/errors.ts";
import { checkResolution } from "../../src/field/resolution.ts";
import type { Snapshot } from "../../src/field/snapshot.ts";
import { drawField } from "../../src/picture/field.ts";
import { encodePng } from "../../src/picture/png.ts";
import type { Ensemble } from "../api.ts";
import { createEnsemble } from "../ensemble.ts";
import type { Prepared } from "../run/prepare.ts";
import type { SweepMember } from "./sweep-record.ts";
import type { StudyOptions } from "./trial.ts";

export type Pending = Pick<SweepMember, "number" | "parameters">;

export interface BatchOptions extends StudyOptions {
  backend: SweepMember["backend"];
  pictures: boolean;
  /** The number of members in the whole sweep. */
  total: number;
}

const TILE_WIDTH = 240;
/** A colour bar spans at least this part of a field's size, or else a ripple that is dying would look like a pattern. */
const LEAST_CONTRAST = 0.02;

async function drawTile(snapshot: Snapshot, start: Snapshot, name: string, [min, max]: number[]): Promise<string> {
  const size = start.coefficients(name).reduce((most, value) => Math.max(most, Math.abs(value)), Math.max(-min, max));
  const margin = Math.max(0, LEAST_CONTRAST * (size || 1) - (max - min)) / 2;
  const picture = await drawField(snapshot, name, { width: TILE_WIDTH, range: [min - margin, max + margin] });
  return btoa(encodePng(picture, { palette: true }).reduce((text, byte) => text + String.fromCharCode(byte), ""));
}

async function outcomeOf(snapshot: Snapshot, start: Snapshot, draw: boolean): Promise<Partial<SweepMember>> {
  const species = snapshot.summary();
  // A seed that the mesh misses may die out, and leave a field that looks well resolved.
  const warning = (checkResolution(snapshot) ?? checkResolution(start))?.message;
  const pictures: [string, string][] = [];
  for (const [name, { min, max }] of draw ? Object.entries(species) : [])
    pictures.push([name, await drawTile(snapshot, start, name, [min, max])]);
  return { species, ...(warning && { warning }), ...(draw && { pictures: Object.fromEntries(pictures) }) };
}

async function finish(
  ensemble: Ensemble,
  times: number[],
  batch: Pending[],
  options: BatchOptions,
): Promise<SweepMember[]> {
  const { backend, pictures, total, signal, onProgress } = options;
  const numbers = batch.length > 1 ? `${batch.length} members from` : "member";
  const task = `${numbers} number ${batch[0].number} of ${total}, on ${ensemble.adapter}`;
  onProgress?.({ task, fraction: 0 });
  const starts = await ensemble.results();
  // Through the output times, so that a member takes the steps of a single run.
  for (const stop of times) {
    await ensemble.advanceTo(stop, {
      signal,
      onProgress: ({ time }) => onProgress?.({ task, fraction: time / times.at(-1)! }),
    });
    if (ensemble.time < stop) break;
  }
  const members: SweepMember[] = [];
  for (const [i, { snapshot, error }] of (await ensemble.results()).entries()) {
    const outcome = error ? { error: error.message } : await outcomeOf(snapshot, starts[i].snapshot, pictures);
    members.push({ ...batch[i], backend, time: snapshot.time, ...outcome });
  }
  return members;
}

/** A batch that cannot be set up, because it is too large or one member is bad, is halved until it can. */
export async function* solveBatch(
  prepared: Prepared,
  batch: Pending[],
  options: BatchOptions,
): AsyncGenerator<SweepMember[]> {
  const { backend, device, onWarning, signal } = options;
  signal?.throwIfAborted();
  let ensemble: Ensemble;
  try {
    const members = batch.map(({ parameters }) => parameters);
    ensemble = await createEnsemble(prepared.problem, members, { backend, device, onWarning });
  } catch (error) {
    const tooLarge =
      error instanceof DeviceError
        ? error.kind === "out-of-memory"
        : error instanceof InputError && error.place.path?.[0] === "mesh";
    if (!(tooLarge ? batch.length > 1 : error instanceof InputError || error instanceof SolveError)) throw error;
    if (batch.length === 1) return yield [{ ...batch[0], backend, time: 0, error: (error as Error).message }];
    const half = Math.ceil(batch.length / 2);
    yield* solveBatch(prepared, batch.slice(0, half), options);
    return yield* solveBatch(prepared, batch.slice(half), options);
  }
  try {
    yield await finish(ensemble, prepared.model.outputTimes, batch, options);
  } finally {
    ensemble.destroy();
  }
}
