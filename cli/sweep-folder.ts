// The files of a sweep: a record per shard, and the table and contact sheets that are made from them.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../host/index.ts";
import type { Shard, Sweep, SweepOptions } from "../host/studies.ts";
import { appendWhole, makeFolder, readInput, writeAtomically, writing } from "./files.ts";
import { refuseToReplace } from "./study.ts";
import { printNote } from "./terminal.ts";

const TABLE = "sweep.csv";
const RECORD = /^sweep-(\d+)-of-(\d+)\.jsonl$/;
const SHEET = /^sheet-[\w+@-]+-\d+\.png$/;
/** The most that one buffer holds in every runtime. */
const RECORD_BYTES = 2 ** 31;

function namesIn(folder: string): string[] {
  return existsSync(join(folder, "/")) ? readdirSync(folder).sort() : [];
}

export function recordsIn(folder: string): string[] {
  return namesIn(folder).filter((name) => RECORD.test(name));
}

export function reportsIn(folder: string): string[] {
  return namesIn(folder).filter((name) => name === TABLE || SHEET.test(name));
}

export function readRecord(path: string): Uint8Array {
  return readInput(path, () => RECORD_BYTES);
}

function remove(folder: string, names: string[]): void {
  for (const path of names.map((name) => join(folder, name))) writing(path, () => rmSync(path, { force: true }));
}

/** Shards may run at once in one folder, so each touches only its own record. */
export function openRecord(
  out: string,
  { index, count }: Shard,
  overwrite = false,
): Pick<SweepOptions, "record" | "onRecord"> & { path: string } {
  const name = `sweep-${index}-of-${count}.jsonl`;
  const path = join(out, name);
  const otherSplits = recordsIn(out).filter((other) => Number(RECORD.exec(other)![2]) !== count);
  if (otherSplits.length > 0 && !overwrite) {
    const cure = "Keep that number of shards, add --overwrite to start afresh, or choose another folder.";
    throw new InputError(`${out} holds a sweep that was split in another way, as in ${otherSplits[0]}. ${cure}`);
  }
  const record = existsSync(path) && !overwrite ? readRecord(path) : undefined;
  if (!record && count === 1) refuseToReplace({ out, overwrite }, reportsIn(out));
  let begun = Boolean(record?.length);
  const onRecord = (text: string): void => {
    if (begun) return appendWhole(path, text);
    makeFolder(out);
    if (overwrite) remove(out, [...otherSplits, ...reportsIn(out)]);
    writeAtomically(path, text);
    begun = true;
  };
  return { path, record, onRecord };
}

export async function writeReports(sweep: Sweep, out: string): Promise<void> {
  const { drawSweep, sweepCsv } = await import("../host/studies.ts");
  const { encodePng, safeFileName } = await import("../host/output.ts");
  makeFolder(out);
  writeAtomically(join(out, TABLE), sweepCsv(sweep));
  const written = [TABLE];
  for (const species of sweep.members.some(({ pictures }) => pictures) ? Object.keys(sweep.problem.species) : []) {
    let page = 0;
    for await (const sheet of drawSweep(sweep, species)) {
      written.push(`sheet-${safeFileName(species)}-${++page}.png`);
      writeAtomically(join(out, written.at(-1)!), encodePng(sheet));
    }
  }
  remove(
    out,
    reportsIn(out).filter((name) => !written.includes(name)),
  );
  printNote(`\n${out} holds ${written.slice(0, 5).join(", ")}${written.length > 5 ? " and more sheets" : ""}.`);
}
