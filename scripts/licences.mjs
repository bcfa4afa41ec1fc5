import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./entries.mjs";

export const LICENCES = { fileName: "THIRD-PARTY-LICENSES.md" };

/** Vite lists the licences of bundled modules, but cannot know that `src/picture/glyphs.ts` holds a font's outlines. */
export const fontLicence = {
  name: "font licence",
  writeBundle({ dir }) {
    const licence = readFileSync(join(ROOT, "node_modules/@fontsource/inter/LICENSE"), "utf8");
    appendFileSync(join(dir, LICENCES.fileName), `\n## The typeface Inter (OFL-1.1)\n\n${licence}`);
  },
};
