// npm run bench [-- ROW... --chromium --write]: measures, merges the results into one file, and prints Markdown.
import { Argument, Command } from "commander";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { timed } from "../host/bench/stopwatch.ts";
import { drawPlot, encodePng } from "../host/output.ts";
import {
  fillMarkers,
  PLOT_FOLDER,
  readResults,
  rowMarkdown,
  type RowResult,
  targetsMarkdown,
  writeResults,
} from "./results.ts";
import type { Findings } from "./row.ts";
import { adaptive } from "./rows/adaptive.ts";
import { bandwidth, firstStep, underChromium, underDeno } from "./rows/device.ts";
import { coldStart, examples } from "./rows/iterations.ts";
import { scaling, volume } from "./rows/large.ts";
import { quarterRing } from "./rows/quarter-ring.ts";
import { againstDifferences, againstScipy, workPrecision } from "./rows/turing.ts";

const ROWS: Record<string, () => Promise<Findings>> = {
  steps: underDeno,
  chromium: underChromium,
  differences: againstDifferences,
  scipy: againstScipy,
  "work-precision": workPrecision,
  "quarter-ring": quarterRing,
  scaling,
  volume,
  examples,
  "cold-start": coldStart,
  bandwidth,
  "first-step": firstStep,
  adaptive,
};
const NAMES = Object.keys(ROWS);
const PAGE = fileURLToPath(new URL("../docs/performance.md", import.meta.url));

const command = new Command("npm run bench --")
  .addArgument(new Argument("[rows...]", "by default, all but chromium").choices(NAMES))
  .option("--chromium", "add the row that runs the benchmark page in Chromium")
  .option("--results <file>", "the JSON that the rows are merged into; plots go beside it", "out/bench/results.json")
  .option("--no-run", "measure nothing, and report what that file holds")
  .option("--write", "rewrite the tables and plots of docs/performance.md")
  .parse(process.argv.slice(2), { from: "user" });
const options = command.opts<{ chromium?: boolean; results: string; run: boolean; write?: boolean }>();
const named = command.args.length > 0 ? command.args : NAMES.filter((name) => name !== "chromium" || !options.run);
const asked = NAMES.filter((name) => named.includes(name) || (name === "chromium" && options.chromium));

const tidy = async (markdown: string): Promise<string> =>
  format(markdown, { ...(await resolveConfig(PAGE)), parser: "markdown" });

async function writePlots(folder: string, { plots = [] }: Findings): Promise<void> {
  for (const { name, series, options } of plots) {
    mkdirSync(join(folder, PLOT_FOLDER), { recursive: true });
    const picture = await drawPlot(series, { width: 640, height: 400, ...options });
    writeFileSync(join(folder, PLOT_FOLDER, `${name}.png`), await encodePng(picture, { palette: true }));
  }
}

// Mesa complains without it.
if (process.platform === "linux") process.env.XDG_RUNTIME_DIR ??= tmpdir();
const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores; ${navigator.userAgent}`;
const results = readResults(options.results);
const stored = (names: string[]): [string, RowResult][] =>
  names.filter((name) => name in results.rows).map((name) => [name, results.rows[name]]);

for (const name of asked) {
  if (options.run) {
    console.error(`Measuring ${name}`);
    try {
      const [findings, seconds] = await timed(ROWS[name]);
      const busy = loadavg()[0] > availableParallelism() + 1;
      results.rows[name] = { date: new Date().toISOString(), machine, busy, seconds, ...findings };
    } catch (error) {
      // The other rows are still worth having, and an old result must not pass for this run's.
      console.error(`The row ${name} failed:`, error);
      delete results.rows[name];
      process.exitCode = 1;
    }
    writeResults(options.results, results);
  }
  for (const [, result] of stored([name])) {
    console.log(await tidy(`## ${name}\n\n${rowMarkdown(name, result)}`));
    await writePlots(dirname(options.results), result);
  }
}
if (stored(asked).some(([, { targets }]) => targets))
  console.log(await tidy(`## Targets\n\n${targetsMarkdown(stored(asked))}`));

if (options.write) {
  // The page shows this file's results and no others, so that its targets and its tables agree.
  const blocks = new Map(NAMES.map((name) => [name, `_Not measured: run \`npm run bench -- ${name}\`._`]));
  for (const [name, result] of stored(NAMES)) blocks.set(name, rowMarkdown(name, result));
  blocks.set("targets", targetsMarkdown(stored(NAMES)));
  writeFileSync(PAGE, await tidy(fillMarkers(readFileSync(PAGE, "utf8"), blocks)));
  for (const [, result] of stored(NAMES)) await writePlots(dirname(PAGE), result);
}
