import { describe, expect, test } from "vitest";
import { SolveError } from "../../host/index.ts";
import { BACKENDS, errorOf, failureOf, open, rod, SCHEMES, solve } from "./support.ts";

describe.each(BACKENDS)("on the %s", (backend) => {
  describe.each(SCHEMES)("adaptive %s", (scheme) => {
    const time = { end: 5, tolerance: 1e-4, scheme };

    test("strides through a state of zeros", async () => {
      const simulation = await solve(rod({}, { ...time, end: 1e6 }), backend);
      expect((await simulation.snapshot()).range("u")).toEqual([0, 0]);
      expect(simulation.statistics.steps).toBeLessThan(200);
    });

    test.each([1e-15, 1e20])("follows a species from 0 to %d", async (source) => {
      const simulation = await solve(rod({ source, decay: 1 }, time), backend);
      expect(await errorOf(simulation)).toBeLessThan(5e-4);
      expect(simulation.statistics.steps).toBeLessThan(300);
    });

    test("stops at a steady state", async () => {
      const simulation = await solve(rod({ source: 2, decay: 1 }, { ...time, end: 1e6, steady: 1e-4 }), backend);
      expect(simulation.steady).toBe(true);
      expect(simulation.time).toBeGreaterThan(Math.log(1e4) - 1);
      expect(simulation.time).toBeLessThan(1000);
      expect((await simulation.sample("u", [[0.5]]))[0]).toBeCloseTo(2, 3);
    });

    test("reports a blow-up at its time, and can go on with other parameters", async () => {
      const { simulation, error } = await failureOf(
        rod({ start: 1, growth: 1 }, { ...time, tolerance: 1e-3 }),
        backend,
      );
      expect(error).toBeInstanceOf(SolveError);
      expect(error).toMatchObject({
        species: "u",
        time: expect.closeTo(1, 1.5),
        message: expect.stringMatching(/blow/),
      });
      await simulation.setParameters({ growth: 0, decay: 1 });
      await simulation.reset();
      await simulation.advanceTo(1);
      expect(await errorOf(simulation)).toBeLessThan(5e-3);
    });
  });

  test("adaptive steps stride through a uniform steady state", async () => {
    const simulation = await open(rod({ start: 1, ripple: 1 }, { end: 100, tolerance: 1e-4 }), backend);
    await simulation.advanceTo(1e6);
    expect(simulation.statistics.steps).toBeLessThan(600);
  });

  test("adaptive steps stride once stiff kinetics have relaxed", async () => {
    const simulation = await solve(rod({ start: 2, source: 100, decay: 100 }, { end: 50, tolerance: 1e-4 }), backend);
    expect(await errorOf(simulation)).toBeLessThan(1e-5);
    expect(simulation.statistics.steps).toBeLessThan(300);
  });

  test("adaptive steps follow a disturbance that grows from below the tolerance", async () => {
    const parameters = { start: 1, source: -20, decay: -20, ripple: 1e-5 };
    const simulation = await solve(rod(parameters, { end: 0.3, tolerance: 1e-3 }), backend);
    const [left, right] = await simulation.sample("u", [[0], [1]]);
    expect((left - right) / (2e-5 * Math.exp(0.3 * (20 - Math.PI ** 2)))).toBeCloseTo(1, 0.7);
  });
});
