import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { outputOf } from "./process.ts";

const DRIVERS = "/usr/share/vulkan/icd.d";

/** The binary itself, whether or not npm ran the package's install script. Its wrapper would not pass signals on. */
export function denoPath(): string {
  return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
}

/** Selects lavapipe where it is installed, so that the tests meet a second shader compiler. */
export function denoEnvironment(): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" };
  if (env.MORPHIGA_ADAPTER === "system" || !existsSync(DRIVERS)) return env;
  const lavapipe = readdirSync(DRIVERS).filter((name) => name.startsWith("lvp_icd"));
  if (lavapipe.length > 0) env.VK_ICD_FILENAMES = lavapipe.map((name) => join(DRIVERS, name)).join(":");
  return env;
}

/** The standard output of `deno run -A script ...args`. It throws if the script fails. */
export function runDeno(script: string, args: string[] = [], options: { cwd?: string } = {}): Promise<string> {
  return outputOf(denoPath(), ["run", "-A", "--no-lock", script, ...args], { env: denoEnvironment(), ...options });
}
