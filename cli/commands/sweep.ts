import type { Command } from "commander";
import { InputError } from "../../host/index.ts";
import type { Shard } from "../../host/studies.ts";
import { loadProblem, readArgument } from "../input.ts";
import { backendOption, type CommonOptions, jsonOption, outOption, overwriteOption, setOption } from "../options.ts";
import { optionReader, readNumber, runStudy } from "../study.ts";
import { openRecord, writeReports } from "../sweep-folder.ts";
import { readPlan, readShard } from "../sweep-plan.ts";
import { printSweep, requireSurvivor } from "../sweep-summary.ts";
import { printNote } from "../terminal.ts";

interface Options extends CommonOptions {
  vary?: string[];
  list?: string;
  shard?: Shard;
  batch?: number;
  png: boolean;
}

async function run(argument: string, options: Options): Promise<void> {
  const { sweep } = await import("../../host/studies.ts");
  const { out, overwrite, json, backend, batch, png, shard = { index: 1, count: 1 } } = options;
  const plan = readPlan(options);
  const loaded = loadProblem(readArgument(argument), options.set);
  const { path, record, onRecord } = (out && openRecord(out, shard, overwrite)) || {};
  if (record) printNote(`Resuming from ${path}.`);

  const blameRecord = (error: unknown): never => {
    if (!(error instanceof InputError && error.place.path?.[0] === "record")) throw error;
    throw new InputError(`${error.reason}. Add --overwrite to start afresh, or choose another folder.`, { file: path });
  };
  // A record can be resumed from at every moment, so a signal needs no handling.
  const settings = { shard, batch, pictures: png && Boolean(out), record, onRecord };
  const result = await runStudy(loaded, backend, (common) =>
    sweep(loaded.problem, plan, { ...common, ...settings }).catch(blameRecord),
  );
  printSweep(result, json);
  if (shard.count > 1) {
    if (out)
      printNote(`\n${path} holds this shard. When all are done, join them with: morphiga merge ${out} --out ${out}`);
    return;
  }
  if (out) await writeReports(result, out);
  requireSurvivor(result);
}

export function addSweep(program: Command): void {
  program
    .command("sweep")
    .description("solve a problem for a grid or a list of parameters; repeat the command to resume it")
    .argument("<problem>", "a problem file or the name of an example")
    .option(
      "--vary <name=values>",
      "as in a=1,2,5 or a=FROM:TO:COUNT or a=FROM:TO:COUNT:log; repeat it for a grid",
      (axis: string, earlier: string[] = []) => [...earlier, axis],
    )
    .option("--list <file>", "a CSV with the parameters' names on its first line, and a member on each other")
    .option("--shard <i/n>", "solve only the i-th of n parts, for merge to join", optionReader("--shard", readShard))
    .option("--batch <members>", "the most members to solve together", optionReader("--batch", readNumber))
    .addOption(backendOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(outOption("a CSV, contact sheets and a record to resume from"))
    .addOption(overwriteOption())
    .option("--no-png", "draw no pictures")
    .action(run);
}
