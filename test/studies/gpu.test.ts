import { afterAll, expect, test } from "vitest";
import { createEnsemble } from "../../host/index.ts";
import { converge, sweep, verify } from "../../host/studies.ts";
import { requestTestDevice } from "../support/gpu.ts";
import { CPU, heat, quadratic } from "./problems.ts";

const device = await requestTestDevice();
afterAll(() => device.destroy());

const PROBLEM = quadratic({ end: 0.5, step: 0.01 });
const RATES = Array.from({ length: 64 }, (_, i) => -1 + i / 64);

test("64 members take no more dispatches per step than one", async () => {
  const dispatches = async (rates: number[]) => {
    const ensemble = await createEnsemble(
      PROBLEM,
      rates.map((r) => ({ r })),
      { device },
    );
    // The number of iterations to queue is learnt from the first steps.
    for (let i = 1; i <= 10; i++) await ensemble.advanceTo(0.08 * i);
    const before = ensemble.statistics.dispatches;
    for (let i = 1; i <= 10; i++) await ensemble.advanceTo(0.8 + 0.01 * i);
    const count = ensemble.statistics.dispatches - before;
    ensemble.destroy();
    return count;
  };
  const [one, many] = [await dispatches([-1]), await dispatches(RATES)];
  expect(many).toBeGreaterThan(0);
  expect(many).toBeLessThanOrEqual(one);
});

test("a sweep is one batch, in which a blow-up spoils no other member", async () => {
  const plan = { grid: { r: RATES.with(5, 4) } };
  const pieces: string[] = [];
  const { members } = await sweep(PROBLEM, plan, {
    device,
    pictures: false,
    onRecord: (text) => void pieces.push(text),
  });
  const alone = await sweep(PROBLEM, plan, { ...CPU, pictures: false, batch: 1 });
  expect(pieces).toHaveLength(2);
  expect(members.filter(({ error }) => error).map(({ number }) => number)).toEqual([6]);
  for (const [i, { species, backend }] of members.entries()) {
    expect(backend).toBe("gpu");
    if (i !== 5) expect(species!.u.probes[0]).toBeCloseTo(alone.members[i].species!.u.probes[0], 5);
  }
});

test("a batch that does not fit the device is split", async () => {
  const small = await requestTestDevice();
  Object.defineProperty(small, "limits", {
    value: new Proxy(small.limits, {
      get: (limits, key: keyof GPUSupportedLimits) => (key === "maxStorageBufferBindingSize" ? 2 ** 16 : limits[key]),
    }),
  });
  const pieces: string[] = [];
  const options = { device: small, pictures: false, onRecord: (text: string) => void pieces.push(text) };
  const problem = heat({ degree: 2, elements: 62 }, { end: 0.01, step: 0.005 });
  const { members } = await sweep(problem, { grid: { k: RATES } }, options);
  small.destroy();
  expect(pieces.length).toBeGreaterThan(2);
  for (const [i, k] of RATES.entries()) expect(members[i].species!.u.integral).toBeCloseTo(Math.exp(-0.01 * k), 5);
});

test("single precision is named when it takes over", async () => {
  const study = await converge(heat({ degree: 4 }, { end: 0.001, step: 1e-4 }), { device, elements: [6, 12, 96] });
  expect(study.species.u.levels.map(({ limitedBy }) => limitedBy)).toEqual([undefined, undefined, "rounding"]);
  expect(study.notes.join()).toMatch(/single precision/);
});

test("an adaptive run is verified", async () => {
  const problem = heat({ degree: 4, elements: 12 }, { end: 0.3, tolerance: 1e-3 });
  const { species, dominant, reliable } = await verify(problem, { device });
  const [{ species: truth }] = (await sweep(problem, { list: [{}] }, { device, pictures: false })).members;
  expect({ dominant, reliable }).toEqual({ dominant: "time", reliable: true });
  expect(Math.abs(Math.log(species.u.l2.total / truth!.u.error!.l2))).toBeLessThan(Math.log(3));
});
