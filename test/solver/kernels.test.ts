import { expect, test } from "vitest";
import { compareBackends, KERNEL_CASES } from "./kernel-cases.ts";
import { sharedDevice } from "./support.ts";

test.each(Object.keys(KERNEL_CASES))("the kernels match the CPU's on random fields: %s", async (name) => {
  const kernelCase = KERNEL_CASES[name];
  const { chunks, wholeElements, stages, rejections } = await compareBackends(await sharedDevice(), kernelCase);
  expect(chunks > 2).toBe(kernelCase.chunkBytes !== undefined);
  expect(wholeElements).toBe(kernelCase.wholeElements ?? false);
  for (const { difference, reports } of stages) {
    for (const report of reports) expect(report).toMatchObject({ committed: 1, solves: 1, faults: [] });
    expect(difference).toBeLessThan(2e-5);
  }
  for (const { committed, faults, errors } of rejections) {
    expect([committed, faults[0].kind]).toEqual([0, "inaccurate"]);
    // The error sizes the next try, so it must be the worst of all the species, whichever failed first.
    expect(errors[0] / rejections[0].errors[0]).toBeCloseTo(1, 3);
  }
});
