import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = resolve(fileURLToPath(import.meta.url), "../..");
export const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** The source of each entry in the `exports` map, by the name of its bundle. dist/types mirrors the source tree. */
export const ENTRIES = Object.fromEntries(
  Object.values(MANIFEST.exports)
    .filter((entry) => entry.types)
    .map((entry) => [basename(entry.default, ".js"), join(ROOT, entry.types.replace(/dist\/types\/(.*)\.d/, "$1"))])
    .filter(([, source]) => existsSync(source)),
);
