import { decode } from "fast-png";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { morphiga, morphigaJson } from "../support/command.ts";
import { ROOT } from "../support/paths.ts";
import { expectRefusal, HEAT, workspace } from "./support.ts";

const RING = { ...HEAT, geometry: { shape: "annulus", inner: 1, outer: 2 }, output: {} };

test("info counts the unknowns without solving or writing", async () => {
  const cwd = workspace(HEAT);
  const { dofs, measure } = await morphigaJson(["info", "problem.jsonc", "--set", "mesh.elements=[10, 20]"], { cwd });
  expect(dofs).toBe(13 * 23);
  expect(measure).toBeCloseTo(1, 12);
  expect(readdirSync(cwd)).toEqual(["problem.jsonc"]);
});

test("info lists the boundaries, draws them, and exports a geometry that runs", async () => {
  const cwd = workspace(RING);
  const { status, stdout } = await morphiga(["info", "problem.jsonc", "--out", "ma géométrie"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/area +9\.424777961\n/);
  expect(stdout).toMatch(/inner +6\.28319 /);
  expect(stdout).toMatch(/outer +12\.5664 /);
  const folder = join(cwd, "ma géométrie");
  expect(decode(readFileSync(join(folder, "mesh.png"))).width).toBe(1000);

  const exported = join(folder, "geometry.xml");
  const { measure, geometry } = await morphigaJson(["info", exported]);
  expect(measure).toBeCloseTo(3 * Math.PI, 9);
  expect(geometry.boundaries.map(({ name }) => name)).toEqual(expect.arrayContaining(["inner", "outer"]));
  expectRefusal(await morphiga(["run", exported]), 2, /a geometry, not a problem/);
  expectRefusal(await morphiga(["info", exported, "--out", folder]), 2, /--overwrite/);

  // The file is found from the problem's folder, not from the working one.
  const problem = join(folder, "ring.json");
  writeFileSync(problem, JSON.stringify({ ...RING, geometry: { file: "geometry.xml" }, time: { end: 0.01 } }));
  expect((await morphigaJson(["run", problem, "--backend", "cpu"])).measure).toBeCloseTo(3 * Math.PI, 6);
});

test("info names a file that it cannot read", async () => {
  const cwd = workspace("<xml><Geometry");
  expectRefusal(await morphiga(["info", "problem.jsonc"], { cwd }), 2, /problem\.jsonc:1/);
});

test("examples lists every shipped file, and prints one as it is", async () => {
  const files = readdirSync(join(ROOT, "examples")).filter((file) => file.endsWith(".jsonc"));
  const { examples } = await morphigaJson(["examples"]);
  expect(examples.map(({ name }) => `${name}.jsonc`).sort()).toEqual(files.sort());
  const name = "gray-scott-disk-quick";
  expect((await morphiga(["examples"])).stdout).toMatch(new RegExp(`^${name} +\\w`, "m"));
  const text = readFileSync(join(ROOT, "examples", `${name}.jsonc`), "utf8");
  expect((await morphiga(["examples", name])).stdout).toBe(text);
  expectRefusal(await morphiga(["examples", "disk-quick"]), 2, new RegExp(`Did you mean ${name}`));
  expectRefusal(await morphiga(["examples", "../package"]), 2, /no example/);
});

test("a folder named after an example does not hide it", async () => {
  const cwd = workspace(HEAT);
  mkdirSync(join(cwd, "gray-scott-disk-quick"));
  expect((await morphigaJson(["info", "gray-scott-disk-quick"], { cwd })).geometry.dimension).toBe(2);
});
