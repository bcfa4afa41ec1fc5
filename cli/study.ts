// What the commands that solve a problem many times have in common.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../host/index.ts";
import type { StudyOptions } from "../host/studies.ts";
import { wrap } from "./format.ts";
import { inFile, type LoadedProblem } from "./input.ts";
import type { CommonOptions } from "./options.ts";
import { ProgressBar } from "./progress.ts";
import { settleBackend } from "./simulation.ts";
import { printNote, printWarning } from "./terminal.ts";

/** Runs a study, naming each of its tasks and showing its progress. */
export async function runStudy<Result>(
  { loadFile, locating }: LoadedProblem,
  backend: CommonOptions["backend"],
  study: (options: StudyOptions) => Promise<Result>,
): Promise<Result> {
  let current: { task: string; bar: ProgressBar } | undefined;
  const onProgress: StudyOptions["onProgress"] = ({ task, fraction }) => {
    if (task !== current?.task) {
      current?.bar.close();
      current = { task, bar: new ProgressBar() };
      printNote(`Solving: ${task}`);
    }
    current.bar.update(fraction, task);
  };
  try {
    return await locating(() =>
      study({ backend: settleBackend(backend), loadFile, onWarning: printWarning, onProgress }),
    );
  } finally {
    current?.bar.close();
  }
}

export function refuseToReplace({ out, overwrite }: Pick<CommonOptions, "out" | "overwrite">, names: string[]): void {
  const taken = out && !overwrite && names.map((name) => join(out, name)).find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists. Add --overwrite to replace it, or choose another folder.`);
}

export function formatNotes(notes: readonly string[]): string[] {
  return notes.map((note) => wrap(note, 100).join("\n"));
}

export function formatError(value: number): string {
  return value.toExponential(2);
}

/** Unlike `Number`, it does not take an empty text for 0. */
export function readNumber(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InputError(`"${text.slice(0, 40)}" is not a number`);
  return value;
}

export function readNumbers(text: string): number[] {
  return text.split(",").map(readNumber);
}

/** An option's parser, from a reader that throws `InputError`, which then names the option. */
export function optionReader<Value>(flag: string, read: (text: string) => Value): (text: string) => Value {
  return (text) => inFile(flag, () => read(text));
}
