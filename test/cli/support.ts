import { decode } from "fast-png";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { scratchFolder } from "../support/paths.ts";
import type { Outcome } from "../support/process.ts";

/** The exact solution has the integral 1 and the extremes 1 ± exp(-0.2 pi^2 t). */
export const HEAT = {
  geometry: { shape: "rectangle", min: [0, 0], max: [1, 1] },
  mesh: { degree: 3, elements: 8 },
  parameters: { d: 0.1 },
  species: {
    u: { diffusion: "d", initial: "1 + cos(pi*x)*cos(pi*y)", exact: "1 + cos(pi*x)*cos(pi*y)*exp(-2*d*pi^2*t)" },
  },
  time: { end: 0.2, step: 0.002 },
  output: { every: 0.1, probes: [[0, 0]] },
};

export const heatAtCorner = (time: number, d = 0.1) => 1 + Math.exp(-2 * d * Math.PI ** 2 * time);

/** Sensitive to its past, and with a step that does not divide the output times. */
export const TURING = {
  geometry: { shape: "interval", min: [0], max: [1] },
  mesh: { degree: 3, elements: 48 },
  species: {
    u: { diffusion: 0.05, reaction: "100*(0.1305 - u + u^2*v)", initial: "0.9 + 0.01*cos(3*pi*x)" },
    v: { diffusion: 1, reaction: "100*(0.7695 - u^2*v)", initial: 0.95 },
  },
  time: { end: 0.5, step: 0.00007 },
  output: { every: 0.0625, probes: [[0.3]] },
};

/** A folder with an awkward name that holds `problem.jsonc`, to run the command in. */
export function workspace(problem: object | string, onDone: (cleanUp: () => void) => void = onTestFinished): string {
  const folder = join(scratchFolder(onDone), "mes modèles #1 100%");
  mkdirSync(folder);
  writeFileSync(join(folder, "problem.jsonc"), typeof problem === "string" ? problem : JSON.stringify(problem));
  return folder;
}

/** The bytes of every file below a folder, by relative path. */
export function contents(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), "base64")]));
}

export function history(out: string): number[][] {
  const path = join(out, "history.csv");
  const rows = existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(1, -1) : [];
  return rows.map((row) => row.split(",").map(Number));
}

export function seriesTimes(out: string): number[] {
  const text = readFileSync(join(out, "solution.pvd"), "utf8");
  return [...text.matchAll(/timestep="([^"]*)"/g)].map(([, time]) => Number(time));
}

export function expectWholeFiles(out: string): void {
  for (const [path, base64] of Object.entries(contents(out))) {
    const bytes = Buffer.from(base64, "base64");
    const text = bytes.toString("latin1");
    if (path.endsWith(".png")) expect(decode(bytes, { checkCrc: true }).width).toBeGreaterThan(100);
    if (/\.(vtu|pvd)$/.test(path)) expect(text.trimEnd().endsWith("</VTKFile>"), path).toBe(true);
    if (path.endsWith(".pvd")) {
      for (const [, file] of text.matchAll(/file="([^"]*)"/g)) expect(existsSync(join(out, file)), file).toBe(true);
    }
    if (path.endsWith(".csv")) {
      expect(text.at(-1)).toBe("\n");
      const lines = text.trimEnd().split("\n");
      for (const line of lines) expect(line.split(",")).toHaveLength(lines[0].split(",").length);
    }
  }
}

export function expectRefusal({ status, stdout, stderr }: Outcome, code: number, message: RegExp): void {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+/m);
  expect({ status, stdout }).toEqual({ status: code, stdout: "" });
}

/** Waits for a condition, or for the process that should bring it about to end. */
export async function until(condition: () => boolean, outcome: Promise<Outcome>): Promise<void> {
  let ended = false;
  void outcome.then(() => (ended = true));
  while (!ended && !condition()) await setTimeout(2);
}
