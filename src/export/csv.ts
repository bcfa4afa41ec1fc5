import type { Snapshot } from "../field/snapshot.ts";

export type CsvCell = string | number | undefined;

function csvCell(cell: CsvCell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // Quotes alone do not stop a spreadsheet from running a formula, and some split at semicolons or tabs.
  const text = cell.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line, with its line end. Numbers keep every digit, and text is never read as a formula. */
export function csvRow(cells: readonly CsvCell[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

/** The column names for `historyRow`. */
export function historyHeader(snapshot: Snapshot): string {
  const { species, model } = snapshot;
  const columns = (name: string) => [
    `${name} integral`,
    ...model.probes.map((point) => `${name} at (${point.join(" ")})`),
  ];
  return csvRow(["time", ...species.flatMap(columns)]);
}

/** One line of CSV: the time, then each species' integral and its values at the problem's probes. */
export function historyRow(snapshot: Snapshot): string {
  return csvRow([
    snapshot.time,
    ...snapshot.species.flatMap((name) => [snapshot.integral(name), ...snapshot.probes(name)]),
  ]);
}
