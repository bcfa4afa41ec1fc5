import type { Problem } from "../host/index.ts";
import { drawMesh } from "../host/output.ts";
import { fieldPanels, type Figure, type Panel, sheetOf } from "./figure.ts";
import { example, solve } from "./runs.ts";

export async function grayScottMesh(): Promise<Figure> {
  const options = { width: 320, controlNet: true, boundaries: false };
  return { picture: await drawMesh(example("gray-scott-disk-coarse"), options) };
}

export async function grayScott(): Promise<Figure> {
  const times = [1, 100, 200, 500, 1000, 3000];
  // The paper gives no radius, so its mesh is also tried on a disk little larger than the initial spots.
  const small = (elements: number): Problem =>
    example("gray-scott-disk-coarse", "geometry.radius=0.5", `mesh.elements=${elements}`);
  const cases: [string, Problem][] = [
    ["resolved", example("gray-scott-disk")],
    ["16²", example("gray-scott-disk-coarse")],
    ["small, 32²", small(32)],
    ["small, 16²", small(16)],
  ];
  const table = [["Greatest v", ...times.map((time) => `t = ${time}`)]];
  const rows: Panel[][] = [];
  for (const [label, problem] of cases) {
    const snapshots = await solve(problem, times);
    table.push([label, ...snapshots.map((snapshot) => snapshot.range("v")[1].toFixed(3))]);
    rows.push(await fieldPanels(snapshots, "v", label, [0, 0.4]));
  }
  return { picture: await sheetOf(rows), table };
}
