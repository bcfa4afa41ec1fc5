import type { SpawnOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.ts";
import { outputOf, start, type Outcome } from "./process.ts";

export function builtCommand(): string {
  const path = join(ROOT, "dist/cli.js");
  if (!existsSync(path)) throw new Error("These tests run the built command. Run `npm run build` first.");
  return path;
}

/** Runs the built command under Node, to whatever end. */
export function morphiga(args: string[], options?: SpawnOptions): Promise<Outcome> {
  return start(process.execPath, [builtCommand(), ...args], options).outcome;
}

/** What a command that must succeed prints with `--json`. */
export async function morphigaJson(args: string[], options?: SpawnOptions) {
  return JSON.parse(await outputOf(process.execPath, [builtCommand(), ...args, "--json"], options));
}
