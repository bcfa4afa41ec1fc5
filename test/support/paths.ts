import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = resolve(fileURLToPath(import.meta.url), "../../..");

/** An empty folder that is removed by `onDone`, which is vitest's `onTestFinished` or `afterAll`. */
export function scratchFolder(onDone: (cleanUp: () => void) => void): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "morphiga-")));
  onDone(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
