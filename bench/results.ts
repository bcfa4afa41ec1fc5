// The results file, and its Markdown.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Findings } from "./row.ts";

export interface RowResult extends Findings {
  date: string;
  machine: string;
  /** Whether other work competed for the processor, which spoils the timings. */
  busy: boolean;
  /** That the row took. */
  seconds: number;
}

export interface Results {
  format: "morphiga-benchmark-rows";
  version: 1;
  rows: Record<string, RowResult>;
}

export const PLOT_FOLDER = "images/performance";

const BUSY = " Other work kept the machine busy, so any timings are rough.";

export function readResults(path: string): Results {
  const empty: Results = { format: "morphiga-benchmark-rows", version: 1, rows: {} };
  if (!existsSync(path)) return empty;
  const results = JSON.parse(readFileSync(path, "utf8")) as Results;
  if (results?.format === empty.format && results.version === empty.version) return results;
  throw new Error(`${path} does not hold version ${empty.version} of the benchmark's results`);
}

export function writeResults(path: string, results: Results): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.partial`, `${JSON.stringify(results, undefined, 2)}\n`);
  renameSync(`${path}.partial`, path);
}

function markdownTable([heading, ...rows]: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heading, heading.map(() => "---"), ...rows].map(line).join("\n");
}

export function rowMarkdown(
  name: string,
  { adapter, machine, busy, tables = [], plots = [], notes = [] }: RowResult,
): string {
  return [
    ...tables.flatMap(({ title, rows }) => [...(title ? [`${title}:`] : []), markdownTable(rows)]),
    ...plots.map((plot) => `![${plot.options.title}](${PLOT_FOLDER}/${plot.name}.png)`),
    ...(notes.length > 0 ? [notes.map((note) => `${note}.`).join("\n")] : []),
    `_\`npm run bench -- ${name}\` on ${[adapter, machine].filter(Boolean).join("; ")}.${busy ? BUSY : ""}_`,
  ].join("\n\n");
}

export function targetsMarkdown(rows: [name: string, result: RowResult][]): string {
  const lines = rows.flatMap(([row, { targets = [], busy }]) =>
    targets.map(({ name, measured, target, verdict }) => {
      return [
        name,
        measured,
        target,
        verdict === "met" ? verdict : `**${verdict}**`,
        `\`${row}\`${busy ? ", busy machine" : ""}`,
      ];
    }),
  );
  return markdownTable([["What", "Measured", "Target", "Verdict", "Row"], ...lines]);
}

/** Replaces what lies between `<!-- bench NAME -->` and `<!-- end -->`, for each name that has a block. */
export function fillMarkers(page: string, blocks: Map<string, string>): string {
  return page.replace(/(<!-- bench ([\w-]+) -->)[^]*?(<!-- end -->)/g, (old, opening, name, closing) =>
    blocks.has(name) ? `${opening}\n\n${blocks.get(name)}\n\n${closing}` : old,
  );
}
