import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { benchmarkInBrowser } from "../../bench/browser.ts";
import { fillMarkers, targetsMarkdown } from "../../bench/results.ts";
import { atLeast, atMost } from "../../bench/row.ts";
import { morphiga, morphigaJson } from "../support/command.ts";
import { scratchFolder } from "../support/paths.ts";

function expectReport(report) {
  expect(report).toMatchObject({ format: "morphiga-benchmark", version: 1, morphiga: expect.any(String) });
  expect(report.adapter.name).toMatch(/\w/);
  expect(report.adapter.copyKernelBytesPerSecond).toBeGreaterThan(0);
  const [mesh] = report.meshes;
  expect(mesh).toMatchObject({ elements: 8, unknowns: 2 * (8 + 3) ** 2 });
  expect(mesh.iterationsPerSolve).toBeGreaterThanOrEqual(1);
  for (const key of ["setUpSeconds", "secondsPerStep", "dispatchesPerStep", "readBacksPerStep"])
    expect(mesh[key]).toBeGreaterThan(0);
  // A step reads and writes every unknown, and the device holds them all.
  expect(mesh.bytesPerStep).toBeGreaterThan(8 * mesh.unknowns);
  expect(mesh.deviceBytes).toBeGreaterThan(4 * mesh.unknowns);
  expect(mesh.kernels.map(({ name }) => name)).toContain("load");
  expect(mesh.kernels.every(({ secondsPerStep }) => secondsPerStep >= 0)).toBe(report.adapter.timestamps);
}

test("the command prints and saves the versioned report, and leaves out a mesh that is too large", async () => {
  const out = scratchFolder(onTestFinished);
  const report = await morphigaJson(["bench", "--sizes", "8,16384", "--seconds", "0.05", "--out", out]);
  expectReport(report);
  expect(report.skipped).toEqual([{ elements: 16384, reason: expect.stringContaining("too large") }]);
  expect(JSON.parse(readFileSync(join(out, "benchmark.json"), "utf8"))).toEqual(report);
  expect(await morphiga(["bench", "--out", out])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--overwrite"),
  });
});

test("the command refuses sizes that are no meshes", async () => {
  expect(await morphiga(["bench", "--sizes", "8,2.5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("whole numbers"),
  });
});

test("the page offers the same report", async () => {
  expectReport(await benchmarkInBrowser("?sizes=8&seconds=0.05"));
});

test("targets are judged, and written between their markers alone", () => {
  const targets = [atLeast("fast", 29.9, 30, "×"), atMost("few", 25, 25), atMost("absent", undefined, 1)];
  expect(targets.map(({ verdict }) => verdict)).toEqual(["missed", "met", "not run"]);
  const table = targetsMarkdown([["row", { targets }]]);
  expect(table).toContain("| fast | 29.9× | ≥ 30× | **missed** | `row` |");
  const page = (block) => `a\n<!-- bench targets -->${block}<!-- end -->\nb\n<!-- bench other -->kept<!-- end -->`;
  expect(fillMarkers(page("old"), new Map([["targets", table]]))).toBe(page(`\n\n${table}\n\n`));
});
