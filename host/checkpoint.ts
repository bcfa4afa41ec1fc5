import { InputError } from "../src/errors.ts";
import type { Problem } from "../src/problem/types.ts";
import { HISTORY, type History } from "./backend.ts";
import type { RunState } from "./run/stepper.ts";

/**
 * The checkpoint format, little-endian throughout: "MORPHIGA", the version and the header's length as u32, the header
 * as UTF-8 JSON, the vectors of HISTORY as f64 by name and then species, and the CRC-32 of all that as a u32.
 */
const MAGIC = "MORPHIGA";
const VERSION = 1;
const PREAMBLE = 16;

interface Header extends Omit<RunState, "history">, Omit<History, "vectors"> {
  problem: Problem;
  dofs: number;
  /** The time that was asked for, from which the clock's may differ by rounding. */
  time: number;
}

export interface Checkpoint {
  problem: Problem;
  time: number;
  state: RunState;
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
    return entry;
  });
  let sum = -1;
  for (let i = 0; i < bytes.length; i++) sum = table[(sum ^ bytes[i]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}

export function encodeCheckpoint({ problem, time, state: { history, clock, totals } }: Checkpoint): Uint8Array {
  const vectors = HISTORY.flatMap((name) => history.vectors[name]);
  const header: Header = {
    problem,
    time,
    clock,
    totals,
    dofs: vectors[0].length,
    magnitudes: history.magnitudes,
    peaks: history.peaks,
  };
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bytes = new Uint8Array(PREAMBLE + text.length + 8 * vectors.length * header.dofs + 4);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, text.length, true);
  bytes.set(text, PREAMBLE);
  let at = PREAMBLE + text.length;
  for (const vector of vectors) for (let i = 0; i < vector.length; i++, at += 8) view.setFloat64(at, vector[i], true);
  view.setUint32(at, crc32(bytes.subarray(0, at)), true);
  return bytes;
}

function damaged(why: string): InputError {
  return new InputError(`the checkpoint is damaged: ${why}`);
}

function readHeader(text: Uint8Array): Header {
  try {
    const header = JSON.parse(new TextDecoder().decode(text)) as Header;
    const { time, clock, totals, dofs, magnitudes, peaks, problem } = header;
    const numbers = [
      time,
      clock.time,
      clock.steps,
      clock.aim,
      clock.aimedAdvances,
      ...clock.past,
      ...magnitudes,
      ...peaks,
    ];
    const species = Object.keys(problem.species).length;
    const counted = Number.isInteger(dofs) && dofs > 0 && magnitudes.length === species && peaks.length === species;
    if (
      counted &&
      clock.aim > 0 &&
      [...numbers, totals.solves, totals.iterations, totals.rejectedSteps].every(Number.isFinite)
    )
      return header;
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  throw damaged("its header cannot be read");
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const start = new TextDecoder().decode(bytes.subarray(0, MAGIC.length));
  if (!MAGIC.startsWith(start)) throw new InputError("this is not a Morphiga checkpoint");
  if (bytes.length < PREAMBLE + 4) throw damaged("it is cut short");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const end = bytes.length - 4;
  if (view.getUint32(end, true) !== crc32(bytes.subarray(0, end)))
    throw damaged("its checksum does not match, so it was cut short or changed");
  const version = view.getUint32(8, true);
  if (version !== VERSION)
    throw new InputError(
      `the checkpoint has version ${version}, and this release reads version ${VERSION}; use a newer Morphiga`,
    );

  let at = PREAMBLE + view.getUint32(12, true);
  const { problem, time, clock, totals, dofs, magnitudes, peaks } = readHeader(bytes.subarray(PREAMBLE, at));
  if (at + 8 * HISTORY.length * peaks.length * dofs !== end) throw damaged("its length does not fit its header");
  const readVector = (): Float64Array => {
    const vector = new Float64Array(dofs);
    for (let i = 0; i < dofs; i++, at += 8) vector[i] = view.getFloat64(at, true);
    return vector;
  };
  const vectors = Object.fromEntries(HISTORY.map((name) => [name, peaks.map(readVector)])) as History["vectors"];
  return { problem, time, state: { history: { vectors, magnitudes, peaks }, clock, totals } };
}

/** What may change when a run is resumed: none of it alters the steps taken so far. */
const FREE_KEYS = new Set(["$schema", "version", "name", "description", "output", "time.end", "time.steady"]);

function firstDifference(stored: unknown, given: unknown, path: (string | number)[]): InputError | undefined {
  if (FREE_KEYS.has(path.join(".")) || stored === given) return undefined;
  if (typeof stored !== "object" || typeof given !== "object" || !stored || !given) {
    const text = stored === undefined ? "absent" : JSON.stringify(stored).slice(0, 60);
    return new InputError(`the checkpoint is of a different problem, in which this is ${text}`, { path });
  }
  const [storedEntries, givenEntries] = [stored, given].map((value) => new Map(Object.entries(value)));
  for (const key of new Set([...givenEntries.keys(), ...storedEntries.keys()])) {
    const found = firstDifference(storedEntries.get(key), givenEntries.get(key), [
      ...path,
      Array.isArray(given) ? Number(key) : key,
    ]);
    if (found) return found;
  }
  return undefined;
}

export function checkSameProblem(stored: Problem, given: Problem): void {
  const difference = firstDifference(stored, given, []);
  if (difference) throw difference;
  if (Object.keys(stored.species).join() !== Object.keys(given.species).join()) {
    throw new InputError("the checkpoint is of a different problem, which lists the species in another order", {
      path: ["species"],
    });
  }
}

/** The problem that a checkpoint holds, ready to pass to `createSimulation` along with it, and the time that it reached. */
export function readCheckpoint(bytes: Uint8Array): { problem: Problem; time: number } {
  const { problem, time } = decodeCheckpoint(bytes);
  return { problem, time };
}
