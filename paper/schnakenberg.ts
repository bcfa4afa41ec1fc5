import type { Problem } from "../host/index.ts";
import { drawMesh } from "../host/output.ts";
import { fieldPanels, type Figure, type Panel, PANEL, scientific, sheetOf } from "./figure.ts";
import { example, relativeDistance, solve } from "./runs.ts";

export async function degreesOnSquare(): Promise<Figure> {
  const times = [0.5, 3, 4];
  const reference = await solve(example("schnakenberg-square-p5", "mesh.elements=48"), times);
  const table = [["Distance from 48² quintic", ...times.map((time) => `t = ${time}`)]];
  const rows: Panel[][] = [];
  for (const degree of [1, 3, 5]) {
    const snapshots = await solve(example(`schnakenberg-square-p${degree}`), times);
    const distances = snapshots.map((snapshot, i) => relativeDistance(snapshot, reference[i], "u"));
    table.push([`p = ${degree}`, ...distances.map(scientific)]);
    rows.push(await fieldPanels(snapshots, "u", `p = ${degree}`));
  }
  return { picture: await sheetOf(rows), table };
}

export async function wideAndNarrow(shape: "lshape" | "ring"): Promise<Figure> {
  const rows: Panel[][] = [];
  for (const width of ["wide", "narrow"]) {
    const problem = example(`schnakenberg-${shape}-${width}`);
    const mesh = { picture: await drawMesh(problem, { ...PANEL, boundaries: false }), label: "mesh" };
    rows.push([mesh, ...(await fieldPanels(await solve(problem, [0, 0.5, 2]), "u", width))]);
  }
  return { picture: await sheetOf(rows) };
}

export async function velocityField(): Promise<Figure> {
  const options = { width: 320, velocity: true, boundaries: false, elements: false };
  return { picture: await drawMesh(example("schnakenberg-rotating-100"), options) };
}

export async function rotatingFlow(gamma: number): Promise<Figure> {
  const cases: [string, Problem][] = [
    ["flow", example(`schnakenberg-rotating-${gamma}`)],
    ["no flow", example(`schnakenberg-still-${gamma}`)],
  ];
  if (gamma === 30) {
    // The paper's text puts the bump at the centre, and its formula here.
    const bump = "species.u.initial=a + b + 0.001*exp(-100*((x - 1/3)^2 + (y - 1/3)^2))";
    cases.push(["flow, off centre", example("schnakenberg-rotating-30", bump)]);
  }
  const table = [[`γ = ${gamma}`, "Least u at t = 1", "Greatest", "Change since t = 0.9"]];
  const rows: Panel[][] = [];
  for (const [label, problem] of cases) {
    const snapshots = await solve(problem, [0.2, 0.4, 0.6, 0.9, 1]);
    const [before, last] = snapshots.slice(-2);
    const range = last.range("u").map((value) => value.toFixed(3));
    table.push([label, ...range, scientific(relativeDistance(before, last, "u"))]);
    rows.push(await fieldPanels([...snapshots.slice(0, 3), last], "u", label));
  }
  return { picture: await sheetOf(rows), table };
}
