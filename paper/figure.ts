import type { Snapshot } from "../host/index.ts";
import { contactSheet, drawField, type Picture } from "../host/output.ts";

export interface Figure {
  picture?: Picture;
  /** The numbers behind it. The first row is the heading. */
  table?: string[][];
}

export interface Panel {
  picture: Picture;
  label: string;
}

export const PLOT = { width: 420, height: 320 };
export const PANEL = { width: 200, height: 160 };

export const scientific = (value: number): string => value.toExponential(1);

export async function fieldPanels(
  snapshots: Snapshot[],
  species: string,
  label: string,
  range?: [number, number],
): Promise<Panel[]> {
  const panels = snapshots.map(async (snapshot) => ({
    picture: await drawField(snapshot, species, { ...PANEL, range }),
    label: `${label}, t = ${snapshot.time}`,
  }));
  return Promise.all(panels);
}

export function sheetOf(rows: Panel[][]): Promise<Picture> {
  const panels = rows.flat();
  return contactSheet(
    panels.map(({ picture }) => picture),
    panels.map(({ label }) => label),
    rows[0].length,
  );
}

export function markdownTable([heading, ...rows]: string[][]): string {
  const widths = heading.map((title, k) => Math.max(3, title.length, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [heading, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}
