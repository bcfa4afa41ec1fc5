import { figure, type Table } from "../host/bench/tables.ts";
import type { PlotOptions, Series } from "../host/output.ts";

export interface Target {
  name: string;
  measured: string;
  target: string;
  verdict: "met" | "missed" | "not run";
}

/** What one row of the benchmark found. */
export interface Findings {
  /** What it ran on, besides the processor. */
  adapter?: string;
  targets?: Target[];
  tables?: Table[];
  plots?: { name: string; series: Series[]; options: PlotOptions }[];
  notes?: string[];
  /** The numbers behind the tables, unrounded. */
  data?: unknown;
}

const judged = (name: string, value: number | undefined, unit: string, target: string, met: boolean): Target => ({
  name,
  measured: value === undefined ? "–" : `${figure(value)}${unit}`,
  target,
  verdict: value === undefined ? "not run" : met ? "met" : "missed",
});

export const atLeast = (name: string, value: number | undefined, least: number, unit = ""): Target =>
  judged(name, value, unit, `≥ ${least}${unit}`, value! >= least);

export const atMost = (name: string, value: number | undefined, most: number, unit = ""): Target =>
  judged(name, value, unit, `≤ ${most}${unit}`, value! <= most);

export const scientific = (value: number): string => value.toExponential(2);
export const whole = (value: number): string => Math.round(value).toLocaleString("en");
