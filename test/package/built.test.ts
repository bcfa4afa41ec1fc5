import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { ENTRIES } from "../../scripts/entries.mjs";
import { launchBrowser, serveFolder } from "../support/browser.ts";
import { ROOT, scratchFolder } from "../support/paths.ts";
import { outputOf } from "../support/process.ts";
import { CONSUMER, expectPageToSolve } from "./support.ts";

test("the solver's entry is under 100 kB, and solves in Chromium with no bundler, UI, reader or Node code", async () => {
  const site = scratchFolder(onTestFinished);
  cpSync(CONSUMER, site, { recursive: true });
  cpSync(join(ROOT, "dist"), join(site, "dist"), { recursive: true });
  const importMap = '<script type="importmap">{ "imports": { "morphiga": "./dist/index.js" } }</script>';
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace("<script", `${importMap}<script`));
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());

  const { imported, solved } = await expectPageToSolve(browser, await serveFolder(site));
  const texts = (urls: string[]) =>
    urls.filter((url) => url.includes("/dist/")).map((url) => readFileSync(join(site, "dist", basename(url)), "utf8"));
  expect(imported.map((url) => basename(url))).toContain("index.js");
  expect(texts(imported).reduce((bytes, text) => bytes + gzipSync(text).length, 0)).toBeLessThan(100_000);
  const foreign =
    /(from |import ?\(?)"node:|customElements|document\.|TensorBSpline|control_points|rhino3dm|VTKFile|IHDR/;
  expect(
    texts(solved)
      .map((text) => foreign.exec(text)?.[0])
      .filter(Boolean),
  ).toEqual([]);
});

test("every entry imports without side effects, and all share their classes", async () => {
  const entries = Object.keys(ENTRIES).map((name) => (name === "index" ? "morphiga" : `morphiga/${name}`));
  const script = `
    const before = Object.getOwnPropertyNames(globalThis);
    for (const entry of ${JSON.stringify(entries)}) await import(entry);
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

test("the build carries the licence of the font whose outlines it holds", () => {
  expect(readFileSync(join(ROOT, "dist/THIRD-PARTY-LICENSES.md"), "utf8")).toContain("The Inter Project Authors");
});
