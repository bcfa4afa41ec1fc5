import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { mathLibrary } from "../../shaders/math.ts";
import { runDeno } from "../support/deno.ts";
import { requestTestDevice } from "../support/gpu.ts";
import { ROOT } from "../support/paths.ts";
import { CHECKS } from "./wgsl-checks.ts";

let device: GPUDevice;
beforeAll(async () => void (device = await requestTestDevice()));
afterAll(() => device.destroy());

test.each(Object.keys(CHECKS))("%s", async (name) => {
  expect(await CHECKS[name](device)).toEqual([]);
});

test("all of that holds with Deno's shader compiler too", async () => {
  const faults = JSON.parse(await runDeno(join(ROOT, "test/expression/wgsl-report.ts")));
  expect(faults).toEqual(Object.fromEntries(Object.keys(CHECKS).map((name) => [name, []])));
});

test("a shader gets only the functions that it needs", () => {
  expect(mathLibrary("let a = b + c;")).toBe("");
  expect(mathLibrary("math_sqrt(a)").match(/(?<=fn )\w+/g)).toEqual(["math_from_bits", "math_nan", "math_sqrt"]);
});
