// Installs the locked dependencies, unless they are there. It runs on a fresh clone, so it imports none of them.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("../", import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));

const { packages } = readJson("package-lock.json");
const isInstalled = ([path, { version, optional }]) =>
  path === "" ||
  optional ||
  (existsSync(new URL(`${path}/package.json`, root)) && readJson(`${path}/package.json`).version === version);

if (!Object.entries(packages).every(isInstalled)) {
  console.error("Installing dependencies...");
  // No dependency needs its install script, and ours would build what the caller is about to build.
  const command = "npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund";
  process.exit(spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] }).status ?? 1);
}
