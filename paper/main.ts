// npm run paper [-- FIGURE...] redraws the pictures of docs/validation.md and prints its tables.
import { mkdirSync, writeFileSync } from "node:fs";
import process from "node:process";
import { encodePng } from "../host/output.ts";
import { advection } from "./advection.ts";
import { convergence, crossSections, linearSystem } from "./exact-solutions.ts";
import { type Figure, markdownTable } from "./figure.ts";
import { grayScott, grayScottMesh } from "./gray-scott.ts";
import { precision } from "./precision.ts";
import { degreesOnSquare, rotatingFlow, velocityField, wideAndNarrow } from "./schnakenberg.ts";
import { timeOrder } from "./time-order.ts";

const FIGURES = new Map<string, () => Promise<Figure>>([
  ["cross-sections", crossSections],
  ["linear-system", linearSystem],
  ["convergence", convergence],
  ["square", degreesOnSquare],
  ["lshapes", () => wideAndNarrow("lshape")],
  ["rings", () => wideAndNarrow("ring")],
  ["velocity", velocityField],
  ["rotating-30", () => rotatingFlow(30)],
  ["rotating-100", () => rotatingFlow(100)],
  ["rotating-300", () => rotatingFlow(300)],
  ["gray-scott-mesh", grayScottMesh],
  ["gray-scott", grayScott],
  ["time-order", timeOrder],
  ["advection", advection],
  // Last, since it alone needs a WebGPU adapter.
  ["precision", precision],
]);
const FOLDER = "docs/images/validation";

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !FIGURES.has(name));
if (unknown !== undefined) {
  console.error(`There is no figure "${unknown}". Name any of these, or none for all:`);
  console.error([...FIGURES.keys()].join(" "));
  process.exit(2);
}

const folder = new URL(`../${FOLDER}/`, import.meta.url);
mkdirSync(folder, { recursive: true });
for (const name of asked.length > 0 ? asked : FIGURES.keys()) {
  console.log(`## ${name}\n`);
  const { picture, table } = await FIGURES.get(name)!();
  if (table) console.log(`${markdownTable(table)}\n`);
  if (picture) {
    writeFileSync(new URL(`${name}.png`, folder), await encodePng(picture, { palette: true }));
    console.log(`Wrote ${FOLDER}/${name}.png\n`);
  }
}
