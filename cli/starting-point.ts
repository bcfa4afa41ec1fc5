// What PROBLEM, --resume, --out and --overwrite together ask `run` to start from.
import { existsSync, statSync } from "node:fs";
import { InputError, readCheckpoint } from "../host/index.ts";
import { inFile, type InputFile, isCheckpoint, readArgument, readFile } from "./input.ts";
import type { ResultsFolder } from "./results.ts";
import { printNote } from "./terminal.ts";

export interface StartingPoint {
  /** Holds the problem: a problem file, or else the checkpoint. */
  source: InputFile;
  checkpoint?: InputFile & { time: number };
  /** Whether the checkpoint is the results folder's own, so that the frames there are this run's. */
  inPlace: boolean;
}

function ownCheckpoint(results: ResultsFolder | undefined): InputFile | undefined {
  if (!results) throw new InputError("--resume needs --out with the folder of the run, or a checkpoint file.");
  if (existsSync(results.checkpointPath)) return readFile(results.checkpointPath);
  if (results.holdsResults()) throw new InputError(`${results.path} holds results, but no checkpoint to resume from.`);
  return undefined;
}

function isSameFile(path: string, other: string): boolean {
  if (!existsSync(other)) return false;
  const [a, b] = [statSync(path, { bigint: true }), statSync(other, { bigint: true })];
  return a.dev === b.dev && a.ino === b.ino;
}

export function startingPoint(
  argument: string | undefined,
  { resume, overwrite }: { resume?: string | boolean; overwrite?: boolean },
  results: ResultsFolder | undefined,
): StartingPoint {
  // In "--resume NAME" with no other problem, NAME is the problem or a checkpoint, and either may stand as PROBLEM.
  if (typeof resume === "string" && argument === undefined) [argument, resume] = [resume, true];
  const given = argument === undefined ? undefined : readArgument(argument);
  let saved = typeof resume === "string" ? readFile(resume) : undefined;
  if (given && isCheckpoint(given.bytes)) saved ??= given;
  if (resume) saved ??= ownCheckpoint(results);

  const source = given ?? saved;
  if (!source) {
    if (resume) throw new InputError(`${results!.path} holds no checkpoint to resume from.`);
    throw new InputError('name a problem file or an example. "morphiga examples" lists the examples.');
  }
  // A job that was killed before its first checkpoint is restarted by the same command as any other.
  if (resume && !saved) printNote(`${results!.path} holds no checkpoint yet, so the run starts from t = 0.`);

  const inPlace = saved !== undefined && results !== undefined && isSameFile(saved.path, results.checkpointPath);
  if (!inPlace && !overwrite && results?.holdsResults()) {
    const cure = saved ? "Add --overwrite to replace them" : "Add --resume to carry on or --overwrite to replace them";
    throw new InputError(`${results.path} holds the results of an earlier run. ${cure}, or choose another folder.`);
  }
  const checkpoint = saved && { ...saved, time: inFile(saved.path, () => readCheckpoint(saved.bytes)).time };
  return { source, checkpoint, inPlace };
}
