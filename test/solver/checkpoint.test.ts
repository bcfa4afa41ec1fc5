import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { createSimulation, InputError, readCheckpoint, type Problem } from "../../host/index.ts";
import { BACKENDS, coefficientsOf, DRIFT, errorOf, open, solve, withTime } from "./support.ts";

describe.each(BACKENDS)("on the %s", (backend) => {
  test.each<Problem["time"]>([
    { end: 0.5, step: 0.03 },
    { end: 0.5, step: 0.03, scheme: "strang" },
    { end: 0.5, tolerance: 1e-4, scheme: "sbdf2" },
  ])("a run that is resumed again and again, to a later end, matches an unbroken one bit for bit: %o", async (time) => {
    const problem = { ...withTime(DRIFT, time), output: { every: 0.25 } };
    const longer = withTime(problem, { ...time, end: 1 });
    const unbroken = await solve(longer, backend);

    let resumed = await open(problem, backend);
    let breaks = 0;
    for (; resumed.time < 1; breaks++) {
      const controller = new AbortController();
      let batches = breaks % 3;
      const onProgress = () => batches-- === 0 && controller.abort();
      await resumed
        .advanceTo(1, { signal: controller.signal, onProgress })
        .catch((error) => expect(error.name).toBe("AbortError"));
      resumed = await open(longer, backend, { checkpoint: await resumed.checkpoint() });
    }
    expect(breaks).toBeGreaterThan(2);
    expect(await coefficientsOf(resumed)).toEqual(await coefficientsOf(unbroken));
    expect(resumed.statistics.steps).toBe(unbroken.statistics.steps);
  });

  test("a checkpoint from the other backend is carried on, with the parameters that it had", async () => {
    const first = await open(DRIFT, backend === "cpu" ? "gpu" : "cpu");
    await first.setParameters({ speed: -1 });
    await first.advanceTo(0.255);
    const checkpoint = await first.checkpoint();
    const { problem, time } = readCheckpoint(checkpoint);
    expect([time, problem.parameters?.speed]).toEqual([0.255, -1]);
    expect(await errorOf(await solve(problem, backend, { checkpoint }))).toBeLessThan(1e-4);
  });
});

describe("a checkpoint is refused, with the reason,", () => {
  const written = async () => (await solve(DRIFT, "cpu")).checkpoint();
  const resume = (problem: Problem, checkpoint: Uint8Array) =>
    createSimulation(problem, { backend: "cpu", checkpoint });

  test("if any byte has changed, or it is cut short anywhere", async () => {
    const bytes = await written();
    for (let at = 0; at < bytes.length; at += at < 20 ? 1 : 7) {
      expect(() => readCheckpoint(bytes.with(at, bytes[at] ^ (1 << (at % 8))))).toThrow(/damaged|not a Morphiga/);
      expect(() => readCheckpoint(bytes.subarray(0, at))).toThrow(/damaged/);
    }
    await expect(resume(DRIFT, bytes.subarray(0, -1))).rejects.toThrow(InputError);
  });

  test("if a later release wrote it", async () => {
    const bytes = (await written()).with(8, 2);
    new DataView(bytes.buffer).setUint32(bytes.length - 4, crc32(bytes.subarray(0, -4)), true);
    expect(() => readCheckpoint(bytes)).toThrow(/version 2.*newer/);
  });

  test.each<[Partial<Problem>, RegExp]>([
    [{ parameters: { ...DRIFT.parameters, d: 0.03 } }, /parameters\.d.*0\.02/],
    [{ mesh: { degree: 4, elements: 25 } }, /mesh\.elements/],
    [{ time: { end: 0.5, step: 0.02 } }, /time\.step/],
    [{ species: { v: DRIFT.species.v, u: DRIFT.species.u } }, /another order/],
  ])("if the problem differs (%#)", async (change, message) => {
    await expect(resume({ ...DRIFT, ...change }, await written())).rejects.toThrow(message);
  });
});
