// Draws the gallery's thumbnails, or those of the examples named. Run `npm run build` first.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createSimulation } from "morphiga";
import { readProblem } from "morphiga/formats";
import { encodePng } from "morphiga/output";
import { createRenderer } from "morphiga/renderer";
import { ROOT } from "./entries.mjs";

const SIDE = 176;
/** The page's `--stage`. */
const BACKGROUND = [13, 16, 22];

const folder = join(ROOT, "app/page/thumbnails");
const wanted = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
for (const { name, species, time } of JSON.parse(readFileSync(join(ROOT, "examples/gallery.json"), "utf8"))) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const { problem } = readProblem(readFileSync(join(ROOT, `examples/${name}.jsonc`)), name);
  const simulation = await createSimulation(problem);
  await simulation.advanceTo(time);
  // A picture needs no more of a canvas than its size.
  const renderer = createRenderer(simulation, { width: SIDE, height: SIDE }, { species });
  writeFileSync(
    join(folder, `${name}.png`),
    encodePng(await renderer.picture(SIDE, SIDE, BACKGROUND), { palette: true }),
  );
  simulation.destroy();
  console.log(name);
}
