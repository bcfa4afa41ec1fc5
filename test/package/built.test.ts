import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser, serveFolder } from "../support/browser.ts";
import { ROOT, scratchFolder } from "../support/paths.ts";
import { outputOf } from "../support/process.ts";
import { CONSUMER, expectPageToSolve } from "./support.ts";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

test("the built library solves in Chromium from under 100 kB, with no bundler, UI, reader or Node code", async () => {
  const site = scratchFolder(onTestFinished);
  cpSync(CONSUMER, site, { recursive: true });
  cpSync(join(ROOT, "dist"), join(site, "dist"), { recursive: true });
  const importMap = '<script type="importmap">{ "imports": { "morphiga": "./dist/index.js" } }</script>';
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace("<script", `${importMap}<script`));
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());

  const fetched = await expectPageToSolve(browser, await serveFolder(site));
  const loaded = fetched.filter((url) => url.includes("/dist/")).map((url) => basename(url));
  expect(loaded).toContain("index.js");
  const texts = loaded.map((file) => readFileSync(join(site, "dist", file), "utf8"));
  expect(texts.reduce((bytes, text) => bytes + gzipSync(text).length, 0)).toBeLessThan(100_000);
  const foreign =
    /(from |import ?\(?)"node:|customElements|document\.|TensorBSpline|control_points|rhino3dm|VTKFile|IHDR/;
  expect(texts.map((text) => foreign.exec(text)?.[0]).filter(Boolean)).toEqual([]);
});

test("every entry is built, imports without side effects, and shares its classes", async () => {
  const targets = Object.values(manifest.exports).flatMap((to) => (typeof to === "string" ? to : Object.values(to!)));
  expect(targets.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  const entries = Object.keys(manifest.exports).filter((name) => !name.endsWith(".json"));
  const script = `
    const before = Object.getOwnPropertyNames(globalThis);
    for (const entry of ${JSON.stringify(entries)}) await import("morphiga" + entry.slice(1));
    const added = Object.getOwnPropertyNames(globalThis).filter((name) => !before.includes(name));
    const { InputError } = await import("morphiga");
    const { readProblem } = await import("morphiga/formats");
    try { readProblem("{"); } catch (error) { console.log(JSON.stringify([added, error instanceof InputError])); }`;
  const printed = await outputOf(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT });
  expect(JSON.parse(printed)).toEqual([[], true]);
});

test("the lock file names no registry", () => {
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
