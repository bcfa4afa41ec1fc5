import type { Command } from "commander";
import { InputError } from "../../host/index.ts";
import type { Verification } from "../../host/studies.ts";
import { formatCount, formatNumber } from "../format.ts";
import { loadProblem } from "../input.ts";
import { backendOption, type CommonOptions, jsonOption, outOption, overwriteOption } from "../options.ts";
import { positiveNumber, setOption } from "../options.ts";
import type { FrameFormats } from "../results.ts";
import { openSimulation } from "../simulation.ts";
import { solve, solveInto } from "../solve.ts";
import { startingPoint } from "../starting-point.ts";
import { formatSummary, summarise } from "../summary.ts";
import { printJson, printNote, printResult } from "../terminal.ts";
import { formatVerification, verifyRun } from "../verification.ts";

interface RunOptions extends CommonOptions, FrameFormats {
  resume?: string | boolean;
  checkpointEvery: number;
  verify?: boolean;
}

async function run(argument: string | undefined, options: RunOptions): Promise<void> {
  const started = performance.now();
  const results = options.out ? new (await import("../results.ts")).ResultsFolder(options.out, options) : undefined;
  const { source, checkpoint, inPlace } = startingPoint(argument, options, results);
  const loaded = loadProblem(source, options.set);
  const { time, output } = loaded.problem;
  if (checkpoint && checkpoint.time > time.end) {
    const reason = `it has reached t = ${checkpoint.time}, which is past the end, ${time.end}.`;
    throw new InputError(`${reason} Set a later one with --set time.end=VALUE.`, { file: checkpoint.path });
  }

  await loaded.locating(async () => {
    const simulation = await openSimulation(loaded, { backend: options.backend, checkpoint: checkpoint?.bytes });
    try {
      if (checkpoint) printNote(`Resuming from t = ${formatNumber(checkpoint.time)}.`);
      if (results) {
        await (inPlace ? results.carryOn(simulation) : results.begin(simulation));
        await solveInto(simulation, results, options.checkpointEvery);
      } else {
        await solve(simulation);
      }
      const summary = await summarise(simulation, (performance.now() - started) / 1000);
      const probes = output?.probes ?? [];
      if (!options.json) printResult(formatSummary(summary, probes));
      let verification: Verification | undefined;
      try {
        if (options.verify) verification = await verifyRun(loaded, simulation);
      } finally {
        // A finer run that fails does not lose this one.
        if (options.json) printJson({ ...summary, verification });
      }
      if (verification && !options.json) printResult(`\n${formatVerification(verification, probes)}`);
      if (results) printNote(`\n${results.path} holds ${formatCount(results.frames, "frame")}: ${results.contents()}.`);
    } finally {
      simulation.destroy();
    }
  });
}

export function addRun(program: Command): void {
  program
    .command("run")
    .description("solve a problem")
    .argument("[problem]", "a problem file, the name of an example, or a checkpoint")
    .addOption(backendOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(outOption("pictures, ParaView files, a CSV and a checkpoint"))
    .addOption(overwriteOption())
    .option("--resume [checkpoint]", "carry on from the checkpoint in that folder, or from this one")
    .option("--checkpoint-every <seconds>", "wall-clock time between checkpoints", positiveNumber, 30)
    .option("--verify", "estimate the error of each output, from finer runs in space and in time")
    .option("--no-png", "write no pictures")
    .option("--no-vtk", "write no ParaView files")
    .action(run);
}
