// The paper's first two experiments, whose solutions are known.
import type { Snapshot } from "../host/index.ts";
import { contactSheet, drawPlot, type Picture, type Series } from "../host/output.ts";
import { converge } from "../host/studies.ts";
import { fieldPanels, type Figure, type Panel, PLOT, scientific, sheetOf } from "./figure.ts";
import { example, solve } from "./runs.ts";

const DEGREES = [1, 2, 3, 4];

export async function crossSections(): Promise<Figure> {
  const x = Array.from({ length: 513 }, (_, i) => (2 * Math.PI * i) / 512);
  const diagonal = x.map((value) => [value, value]);
  const exact = x.map((value) => 1 + Math.sin(2 * value - 1) / 2);
  const table = [["Maximum error", ...DEGREES.map((degree) => `p = ${degree}`)]];
  const sections: Picture[] = [];
  const errors: Picture[] = [];
  for (const elements of [32, 64]) {
    const snapshots: Snapshot[] = [];
    for (const degree of DEGREES) {
      const problem = example("fully-nonlinear", `mesh.degree=${degree}`, `mesh.elements=${elements}`);
      snapshots.push(...(await solve(problem, [1])));
    }
    const title = `${elements} × ${elements}`;
    table.push([title, ...snapshots.map((snapshot) => scientific(snapshot.error("u")!.linf))]);
    const curves = snapshots.map((snapshot, k) => ({
      x,
      y: snapshot.sample("u", diagonal),
      label: `p = ${DEGREES[k]}`,
    }));
    const differences = curves.map((curve) => ({ ...curve, y: curve.y.map((value, i) => value - exact[i]) }));
    const options = { ...PLOT, x: { label: "x = y" } };
    const all: Series[] = [...curves, { x, y: exact, label: "exact", line: "dashed" }];
    sections.push(await drawPlot(all, { ...options, title, y: { label: "u" } }));
    errors.push(await drawPlot(differences, { ...options, y: { label: "u − exact" } }));
  }
  return { picture: await contactSheet([...sections, ...errors], [], 2), table };
}

export async function linearSystem(): Promise<Figure> {
  const times = [0.5, 1, 2];
  const table = [["Maximum error / amplitude", ...times.map((time) => `t = ${time}`)]];
  const rows: Panel[][] = [];
  for (const degree of DEGREES) {
    const snapshots = await solve(example("linear-system", `mesh.degree=${degree}`), times);
    const errors = snapshots.map((snapshot) => snapshot.error("u")!.linf / snapshot.norms("u").linf);
    table.push([`p = ${degree}`, ...errors.map(scientific)]);
    rows.push(await fieldPanels(snapshots, "u", `p = ${degree}`));
  }
  const exact: Panel[] = [];
  for (const time of times) {
    // Drawn as initial data on a fine mesh.
    const formula = `(exp(-101*${time}) + exp(-2*${time}))*cos(x + y - ${time})`;
    const [snapshot] = await solve(
      example("linear-system", "mesh.elements=64", `species.u.initial=${formula}`, "species.u.boundary=null"),
      [0],
    );
    const [panel] = await fieldPanels([snapshot], "u", "");
    exact.push({ ...panel, label: `exact, t = ${time}` });
  }
  rows.push(exact);
  const byTime = times.map((_, i) => rows.map((row) => row[i]));
  return { picture: await sheetOf(byTime), table };
}

export async function convergence(): Promise<Figure> {
  const elements = [8, 12, 16, 24];
  // Small enough that the error in time stays below that of the finest mesh.
  const steps = [2e-3, 1e-3, 5e-4, 2e-4];
  const table = [["Degree", "Step", "L1 slope", "Maximum slope", ...elements.map((n) => `Maximum error, ${n}²`)]];
  const series: Record<"l1" | "linf", Series[]> = { l1: [], linf: [] };
  for (const [k, degree] of DEGREES.entries()) {
    const problem = example("linear-system", `mesh.degree=${degree}`, "time.end=1", `time.step=${steps[k]}`);
    const { runs, species, notes } = await converge(problem, { backend: "cpu", in: "space", elements });
    for (const note of notes) console.error(`p = ${degree}: ${note}`);
    const { levels, fitted } = species.u;
    const slope = (norm: "l1" | "linf"): string => fitted?.[norm].toFixed(2) ?? "none";
    const errors = levels.map(({ error }) => scientific(error.linf));
    table.push([`${degree}`, scientific(steps[k]), slope("l1"), slope("linf"), ...errors]);
    for (const norm of ["l1", "linf"] as const) {
      const [x, y] = [runs.map(({ size }) => size), levels.map(({ error }) => error[norm])];
      series[norm].push({ x, y, label: `p = ${degree}: ${slope(norm)}`, markers: true });
    }
  }
  const plot = (norm: "l1" | "linf", label: string): Promise<Picture> =>
    drawPlot(series[norm], { ...PLOT, x: { label: "element size", log: true }, y: { label, log: true } });
  const plots = [await plot("l1", "L1 error"), await plot("linf", "maximum error")];
  return { picture: await contactSheet(plots, [], 2), table };
}
