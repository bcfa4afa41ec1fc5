import type { Command } from "commander";
import { readFileSync } from "node:fs";
import process from "node:process";
import { readProblem } from "../../host/formats.ts";
import { InputError } from "../../host/index.ts";
import { formatTable, wrap } from "../format.ts";
import { type CommonOptions, jsonOption } from "../options.ts";
import { exampleFiles, exampleHint } from "../package.ts";
import { printJson, printNote, printResult } from "../terminal.ts";

function list({ json }: CommonOptions): void {
  const examples = [...exampleFiles()].map(([name, path]) => {
    const { problem } = readProblem(readFileSync(path), path);
    return { name, title: problem.name ?? name, description: problem.description ?? "" };
  });
  if (json) return printJson({ examples });
  // Through a pipe each example keeps to one line, for grep.
  const width = (process.stdout.columns || Infinity) - 3 - Math.max(...examples.map(({ name }) => name.length));
  const rows = examples.flatMap(({ name, title, description }) =>
    wrap(description || title, width).map((line, i) => [i === 0 ? name : "", line]),
  );
  printResult(formatTable(rows));
  printNote("\nRun one with  morphiga run NAME --out out\nCopy one with morphiga examples NAME > problem.jsonc");
}

function show(name: string, { json }: CommonOptions): void {
  const path = exampleFiles().get(name);
  if (!path) throw new InputError(`there is no example named "${name}". ${exampleHint(name)}`);
  const text = readFileSync(path, "utf8");
  if (json) printJson(readProblem(text, path).problem);
  else process.stdout.write(text);
}

export function addExamples(program: Command): void {
  program
    .command("examples")
    .description("list the shipped examples, or print one")
    .argument("[name]", "the example to print")
    .addOption(jsonOption())
    .action((name: string | undefined, options: CommonOptions) => (name ? show(name, options) : list(options)));
}
