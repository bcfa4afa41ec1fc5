// What the package ships beside its code.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const EXTENSION = ".jsonc";

/** This file lies one level below the root, both in cli/ and in dist/. */
function shipped(...path: string[]): string {
  return join(fileURLToPath(import.meta.url), "..", "..", ...path);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(shipped("package.json"), "utf8")).version;
}

/** The path of each example, by name. */
export function exampleFiles(): Map<string, string> {
  const files = readdirSync(shipped("examples")).filter((file) => file.endsWith(EXTENSION));
  const names = files.map((file) => file.slice(0, -EXTENSION.length)).sort();
  return new Map(names.map((name) => [name, shipped("examples", name + EXTENSION)]));
}

/** The end of a message about a name that is no example's. */
export function exampleHint(name: string): string {
  const near = [...exampleFiles().keys()].filter((known) => known.includes(name.toLowerCase()) || name.includes(known));
  return `${near.length > 0 ? `Did you mean ${near.slice(0, 4).join(" or ")}? ` : ""}"morphiga examples" lists them all.`;
}
