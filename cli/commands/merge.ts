import type { Command } from "commander";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../host/index.ts";
import { type CommonOptions, jsonOption, outOption, overwriteOption } from "../options.ts";
import { refuseToReplace } from "../study.ts";
import { readRecord, recordsIn, reportsIn, writeReports } from "../sweep-folder.ts";
import { printSweep, requireSurvivor } from "../sweep-summary.ts";
import { printWarning } from "../terminal.ts";

function recordsAt(path: string): string[] {
  if (!existsSync(join(path, "/"))) return [path];
  const names = recordsIn(path);
  if (names.length === 0) throw new InputError(`${path} holds no record of a sweep`);
  return names.map((name) => join(path, name));
}

async function run(paths: string[], options: CommonOptions & { partial?: boolean }): Promise<void> {
  const { mergeSweep } = await import("../../host/studies.ts");
  const { out, json, partial } = options;
  refuseToReplace(options, out ? reportsIn(out) : []);
  const files = paths.flatMap(recordsAt).map((name) => ({ name, bytes: readRecord(name) }));
  const merged = mergeSweep(files, { partial });
  const { shards, missing } = merged;
  if (missing.length > 0)
    printWarning({ message: `of ${shards} shards, these are missing or unfinished: ${missing.join(",")}` });
  printSweep(merged, json, { shards, missing });
  if (out) await writeReports(merged, out);
  requireSurvivor(merged);
}

export function addMerge(program: Command): void {
  program
    .command("merge")
    .description("join the shards of a sweep, or name those that are missing")
    .argument("<records...>", "the folders that the shards wrote to, or their record files")
    .option("--partial", "go on with the members that are there")
    .addOption(jsonOption())
    .addOption(outOption("the CSV and the contact sheets"))
    .addOption(overwriteOption())
    .action(run);
}
