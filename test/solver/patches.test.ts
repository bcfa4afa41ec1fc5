import { expect, test } from "vitest";
import type { Problem } from "../../host/index.ts";
import { bezier } from "./domains.ts";
import { errorOf, open, solve } from "./support.ts";
import { waves } from "./waves.ts";

/** One distorted square and one mesh, cut into `count` by `count` patches. */
function tiled(count: number, elements: number, step: number): Problem {
  const patches = Array.from({ length: count * count }, (_, i) =>
    bezier([1, 1], (s, t) => {
      const [x, y] = [((i % count) + s) / count, (Math.floor(i / count) + t) / count];
      return [x + 0.3 * x * y, y + 0.2 * x * y];
    }),
  );
  const mesh = { degree: 2, elements: elements / count };
  return waves({ dimension: 2, geometry: { patches }, mesh, time: { end: 10 * step, step, scheme: "sbdf2" } });
}

test.each([1e-4, 1e-2, 0.3])(
  "with steps of %f, patches need at most three times one patch's iterations",
  async (step) => {
    const iterations = async (count: number) => (await solve(tiled(count, 24, step), "cpu")).statistics.iterations;
    const single = await iterations(1);
    for (const count of [2, 4]) expect(await iterations(count)).toBeLessThanOrEqual(3 * single);
  },
);

test("sixteen patches take no more dispatches than four", async () => {
  const dispatches = async (count: number) => {
    const simulation = await open(tiled(count, 8, 0.01), "gpu");
    // The first batch is one step with a fixed budget of iterations, whatever the solves turn out to need.
    let first: number | undefined;
    await simulation.advanceTo(0.1, { onProgress: () => (first ??= simulation.statistics.dispatches) });
    expect(await errorOf(simulation)).toBeLessThan(1e-4);
    return first;
  };
  expect(await dispatches(4)).toBe(await dispatches(2));
});
