// From the PROBLEM argument to a problem.
import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { isGeometryFile, LIMITS, overrideProblem, readProblem } from "../host/formats.ts";
import { InputError, type Problem, readCheckpoint } from "../host/index.ts";
import { readInput } from "./files.ts";
import { exampleFiles, exampleHint } from "./package.ts";

const CHECKPOINT_SIGNATURE = "MORPHIGA";
/** The most that one buffer holds in every runtime. */
const CHECKPOINT_BYTES = 2 ** 31;

export interface InputFile {
  path: string;
  bytes: Uint8Array;
}

export interface LoadedProblem {
  /** With `--set` applied. */
  problem: Problem;
  /** Reads `geometry.file`, relative to the problem file. */
  loadFile(path: string): Promise<Uint8Array>;
  /** Runs `work`, and adds to any `InputError` from it the file, line and column. */
  locating<T>(work: () => Promise<T>): Promise<T>;
}

export function isCheckpoint(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, CHECKPOINT_SIGNATURE.length)) === CHECKPOINT_SIGNATURE;
}

export function readFile(path: string): InputFile {
  return { path, bytes: readInput(path, (start) => (isCheckpoint(start) ? CHECKPOINT_BYTES : LIMITS.geometryBytes)) };
}

/** A file of that name comes before an example, but a folder, such as that of the example's results, does not. */
export function readArgument(argument: string): InputFile {
  const exists = existsSync(argument);
  if (exists && !statSync(argument).isDirectory()) return readFile(argument);
  const example = exampleFiles().get(argument);
  if (example || exists || /[\\/]/.test(argument)) return readFile(example ?? argument);
  throw new InputError(`there is no file or example named "${argument}". ${exampleHint(argument)}`);
}

export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.within({ file }) : error;
  }
}

function textAt(problem: Problem, path: readonly (string | number)[]): string | undefined {
  return JSON.stringify(path.reduce((node: unknown, key) => (node as Record<string, unknown>)?.[key], problem));
}

/** The problem in a problem file or a checkpoint. */
export function loadProblem({ path, bytes }: InputFile, assignments: string[] = []): LoadedProblem {
  if (isGeometryFile(bytes)) {
    const cure = 'Name it in a problem, as "geometry": { "file": ... }, or look at it with "morphiga info".';
    throw new InputError(`this is a geometry, not a problem. ${cure}`, { file: path });
  }
  const { problem: written, locate } = isCheckpoint(bytes)
    ? { problem: inFile(path, () => readCheckpoint(bytes)).problem, locate: (error: InputError) => error }
    : readProblem(bytes, path);
  const problem = assignments.length > 0 ? inFile("--set", () => overrideProblem(written, assignments)) : written;
  const wasSet = (keys: readonly (string | number)[] = []): boolean =>
    keys.length > 0 && textAt(problem, keys) !== textAt(written, keys);
  // A path on the command line starts where the user is.
  const base = wasSet(["geometry", "file"]) ? "." : dirname(path);
  return {
    problem,
    loadFile: async (file) => readFile(isAbsolute(file) ? file : join(base, file)).bytes,
    locating: (work) =>
      work().catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        throw wasSet(error.place.path) ? error.within({ file: "--set" }) : locate(error);
      }),
  };
}
