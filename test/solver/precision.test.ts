import { join } from "node:path";
import { expect, test } from "vitest";
import { runDeno } from "../support/deno.ts";
import { ROOT } from "../support/paths.ts";
import { PRECISION_CASES, precisionErrors } from "./precision-cases.ts";
import { sharedDevice } from "./support.ts";

function expectAccurate(errors: Record<string, number>) {
  for (const [name, { bound }] of Object.entries(PRECISION_CASES)) expect(errors[name], name).toBeLessThan(bound);
}

test("f32 keeps its full accuracy under Node", async () => expectAccurate(await precisionErrors(await sharedDevice())));

test("f32 keeps its full accuracy under Deno's compiler too, and the kernels match the CPU's there", async () => {
  const { errors, differences } = JSON.parse(await runDeno(join(ROOT, "test/solver/deno-report.ts")));
  expectAccurate(errors);
  expect(Math.max(...differences)).toBeLessThan(2e-5);
});
