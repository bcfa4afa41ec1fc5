import type { Command } from "commander";
import { join } from "node:path";
import { makeFolder, writeAtomically } from "../files.ts";
import { formatTable } from "../format.ts";
import { interruptibly } from "../interrupt.ts";
import { type CommonOptions, jsonOption, outOption, overwriteOption, positiveNumber } from "../options.ts";
import { packageVersion } from "../package.ts";
import { settleBackend } from "../simulation.ts";
import { optionReader, readNumbers, refuseToReplace } from "../study.ts";
import { printJson, printNote, printResult } from "../terminal.ts";

const FILE = "benchmark.json";

interface Options extends Pick<CommonOptions, "out" | "overwrite" | "json"> {
  sizes?: number[];
  seconds?: number;
}

async function run(options: Options): Promise<void> {
  const { benchmark, reportNotes, reportTables } = await import("../../host/bench.ts");
  const { sizes, seconds, out, json } = options;
  refuseToReplace(options, [FILE]);
  if (out) makeFolder(out);
  settleBackend("gpu");
  const report = await interruptibly((signal) =>
    benchmark({ sizes, seconds, signal, onProgress: ({ task }) => printNote(`Timing ${task}`) }),
  );
  for (const note of reportNotes(report)) printNote(note);
  const saved = { ...report, morphiga: packageVersion() };
  if (json) printJson(saved);
  else for (const { title, rows } of reportTables(report)) printResult(`\n${title}\n\n${formatTable(rows)}`);
  if (out) writeAtomically(join(out, FILE), `${JSON.stringify(saved, undefined, 2)}\n`);
}

export function addBench(program: Command): void {
  program
    .command("bench")
    .description("time the solver on this machine's WebGPU adapter")
    .option("--sizes <list>", "elements along each side; 32,128,512 by default", optionReader("--sizes", readNumbers))
    .option("--seconds <limit>", "time each size for about this long at most; 3 by default", positiveNumber)
    .addOption(jsonOption())
    .addOption(outOption(FILE))
    .addOption(overwriteOption())
    .action(run);
}
