#!/usr/bin/env node
import { Command } from "commander";
import process from "node:process";
import { addAnalyse } from "./commands/analyse.ts";
import { addBench } from "./commands/bench.ts";
import { addConverge } from "./commands/converge.ts";
import { addExamples } from "./commands/examples.ts";
import { addInfo } from "./commands/info.ts";
import { addMerge } from "./commands/merge.ts";
import { addRun } from "./commands/run.ts";
import { addSweep } from "./commands/sweep.ts";
import { reportFailure } from "./exit.ts";
import { writeFailure } from "./files.ts";
import { packageVersion } from "./package.ts";

const program = new Command("morphiga")
  .description("Solves advection-diffusion-reaction systems on exact NURBS geometry.")
  .version(packageVersion())
  .addHelpText("after", "\nTo begin:\n  morphiga examples\n  morphiga run gray-scott-disk-quick --out out")
  .exitOverride();
for (const add of [addRun, addInfo, addExamples, addAnalyse, addConverge, addSweep, addMerge, addBench]) add(program);

// A reader that has gone away, as `head` does, is no reason to lose a run.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exitCode = reportFailure(writeFailure("the standard output", error));
});

program.parseAsync(process.argv.slice(2), { from: "user" }).catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
