import { type Command, Option } from "commander";
import { join } from "node:path";
import type { Convergence, ConvergeOptions } from "../../host/studies.ts";
import { makeFolder, writeAtomically } from "../files.ts";
import { formatNumber, formatTable } from "../format.ts";
import { loadProblem, readArgument } from "../input.ts";
import { backendOption, type CommonOptions, jsonOption, outOption, overwriteOption, setOption } from "../options.ts";
import {
  formatError,
  formatNotes,
  optionReader,
  readNumber,
  readNumbers,
  refuseToReplace,
  runStudy,
} from "../study.ts";
import { printJson, printNote, printResult } from "../terminal.ts";

type Options = CommonOptions & Pick<ConvergeOptions, "in" | "levels" | "elements" | "steps" | "tolerances" | "against">;

const TABLE = "convergence.csv";
const NORMS = ["l1", "l2", "linf"] as const;

function formatSpecies({ in: direction, runs, species }: Convergence, name: string): string {
  const { against, levels, fitted } = species[name];
  const rows = runs.map(({ elements, dofs, step, tolerance, steps }, i) => {
    const run = direction === "space" ? [elements.join(" x "), dofs] : [formatNumber(step ?? tolerance!), steps];
    if (!levels[i]) return [...run.map(String), "reference"];
    const { error, order, limitedBy } = levels[i];
    const cells = NORMS.flatMap((norm) => [formatError(error[norm]), order?.[norm].toFixed(2) ?? ""]);
    return [...run.map(String), ...cells, limitedBy ? `limited by ${limitedBy}` : ""];
  });
  const heads = direction === "space" ? ["elements", "unknowns"] : [runs[0].step ? "step" : "tolerance", "steps"];
  const table = formatTable([
    [...heads, "L1 error", "order", "L2 error", "order", "max error", "order"],
    ...rows,
    ...(fitted ? [["fitted", "", ...NORMS.flatMap((norm) => ["", fitted[norm].toFixed(2)])]] : []),
  ]);
  return `${name}, against the ${against === "exact" ? "exact solution" : "finest run"}:\n${table}`;
}

function formatConvergence(study: Convergence): string {
  const headline =
    `Convergence in ${study.in} at t = ${formatNumber(study.time)}, on ${study.adapter}. ` +
    `A smooth solution gives order ${formatNumber(study.expectedOrder, 2)}.`;
  const tables = Object.keys(study.species).map((name) => formatSpecies(study, name));
  return [headline, ...tables, ...formatNotes(study.notes)].join("\n\n");
}

function tableOf({ runs, species }: Convergence): (string | number | undefined)[][] {
  const heads = ["species", "against", "elements", "step", "tolerance", "size", "dofs", "steps"];
  const rows = Object.entries(species).flatMap(([name, { against, levels }]) =>
    levels.map(({ error, order, limitedBy }, i) => {
      const { elements, step, tolerance, size, dofs, steps } = runs[i];
      const numbers = NORMS.flatMap((norm) => [error[norm], order?.[norm]]);
      return [name, against, elements.join(" x "), step, tolerance, size, dofs, steps, ...numbers, limitedBy];
    }),
  );
  return [[...heads, ...NORMS.flatMap((norm) => [norm, `${norm} order`]), "limited by"], ...rows];
}

async function run(argument: string, options: Options): Promise<void> {
  const { converge, drawConvergence } = await import("../../host/studies.ts");
  const { csvRow, encodePng, safeFileName } = await import("../../host/output.ts");
  const { out, json, backend, set } = options;
  const loaded = loadProblem(readArgument(argument), set);
  const plots = Object.keys(loaded.problem.species).map((name) => ({
    name,
    file: `convergence-${safeFileName(name)}.png`,
  }));
  refuseToReplace(options, [TABLE, ...plots.map(({ file }) => file)]);
  if (out) makeFolder(out);

  const study = await runStudy(loaded, backend, (common) => converge(loaded.problem, { ...options, ...common }));
  if (json) printJson(study);
  else printResult(formatConvergence(study));
  if (!out) return;
  writeAtomically(join(out, TABLE), tableOf(study).map(csvRow).join(""));
  for (const { name, file } of plots) writeAtomically(join(out, file), encodePng(await drawConvergence(study, name)));
  printNote(`\n${out} holds ${TABLE} and ${plots.map(({ file }) => file).join(", ")}.`);
}

export function addConverge(program: Command): void {
  program
    .command("converge")
    .description("measure errors and orders on finer and finer meshes, or with smaller and smaller steps")
    .argument("<problem>", "a problem file or the name of an example")
    .addOption(new Option("--in <direction>", "what to refine; space by default").choices(["space", "time"]))
    .option("--levels <count>", "how many runs, each twice as fine; 4 by default", optionReader("--levels", readNumber))
    .option("--elements <list>", "the meshes to use, as in 8,16,32", optionReader("--elements", readNumbers))
    .option("--steps <list>", "the steps to use, as in 0.02,0.01,0.005", optionReader("--steps", readNumbers))
    .option("--tolerances <list>", "the tolerances to use", optionReader("--tolerances", readNumbers))
    .addOption(
      new Option("--against <reference>", "by default exact, where a species gives it").choices(["exact", "finest"]),
    )
    .addOption(backendOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(outOption("the table as CSV and a plot for each species"))
    .addOption(overwriteOption())
    .action(run);
}
