import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { ROOT } from "../support/paths.ts";

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ["src/limits.ts", 'export * from "../host/gpu/adapter.ts";', "import-x/no-restricted-paths"],
  ["shaders/a.ts", 'export type { Simulation } from "../host/api.ts";', "import-x/no-restricted-paths"],
  ["cli/a.ts", 'export * from "../src/errors.ts";', "import-x/no-restricted-paths"],
  ["app/a.ts", 'await import("../host/gpu/adapter.ts");', "import-x/no-restricted-paths"],
  ["src/errors.ts", 'export { InputError } from "./problem/validate.ts";', "import-x/no-cycle"],
  ["src/a.ts", 'export * from "node:fs";', "import-x/no-nodejs-modules"],
  ["src/a.ts", "export const title = document.title;", "no-undef"],
  ["src/a.ts", "export type Device = GPUDevice;", "no-undef"],
  ["host/a.ts", "export const usage = GPUBufferUsage.STORAGE;", "no-restricted-globals"],
])("the linter refuses in %s: %s", async (filePath, text, rule) => {
  const [{ messages }] = await eslint.lintText(text, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual([rule]);
});
