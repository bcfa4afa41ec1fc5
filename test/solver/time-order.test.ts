import { describe, expect, test } from "vitest";
import type { Problem } from "../../host/index.ts";
import { BACKENDS, convergence, DRIFT, errorOf, open, SCHEMES, solve, withTime } from "./support.ts";

/** The reaction and the flow do not commute with the diffusion, and the flow is unsteady. */
const phase = "pi*(x - sin(2*t)/2)";
const exact = `2 + exp(-t)*sin(${phase})`;
const FORCED: Problem = {
  ...DRIFT,
  parameters: {},
  species: {
    u: { diffusion: 0.05, reaction: `(0.05*pi^2 - 1)*(${exact} - 2) + ((${exact})^2 - u^2)/4`, initial: exact, exact },
  },
  velocity: ["cos(2*t)"],
};

describe.each(BACKENDS.flatMap((backend) => SCHEMES.map((scheme) => [scheme, backend] as const)))(
  "%s on the %s",
  (scheme, backend) => {
    test("is of second order", async () => {
      const { order, finest } = await convergence([0.1, 0.05, 0.025], async (step) =>
        errorOf(await solve(withTime(FORCED, { end: 1, step, scheme }), backend)),
      );
      expect(order).toBeCloseTo(2, 0.5);
      expect(finest).toBeLessThan(5e-5);
    });

    test("makes an error of third order in its very first step", async () => {
      const { order, finest } = await convergence([0.12, 0.08, 0.04], async (step) =>
        errorOf(await solve(withTime(FORCED, { end: step, step, scheme }), backend)),
      );
      expect(order).toBeGreaterThan(2.7);
      expect(finest).toBeLessThan(1.5e-5);
    });

    test("stays of second order when steps are shortened, down to slivers, and lands on each time", async () => {
      const { order, finest } = await convergence([0.1, 0.05, 0.025], async (step) => {
        const simulation = await open(withTime(FORCED, { end: 1, step, scheme }), backend);
        for (let start = 0; start < 0.99; start += 5 * step) {
          for (const time of [1.3, 1.301, 3.9, 5].map((steps) => start + steps * step)) {
            await simulation.advanceTo(time);
            expect(simulation.time).toBe(time);
          }
        }
        return errorOf(simulation);
      });
      expect(order).toBeGreaterThan(1.75);
      expect(finest).toBeLessThan(3e-5);
    });

    test("has an error that falls in step with time.tolerance", async () => {
      // Above 1e-4 most steps belong to the cautious start. In f32 the estimate is rounding noise by 1e-6.
      const tolerances = backend === "gpu" ? [1e-4, 2e-5, 3e-6] : [1e-4, 1e-5, 1e-6];
      const { order, finest } = await convergence(tolerances, async (tolerance) =>
        errorOf(await solve(withTime(DRIFT, { end: 6, tolerance, scheme }), backend)),
      );
      // Each step's error is held to the tolerance, so that the whole run's goes as its power 2/3.
      expect(order).toBeGreaterThan(0.5);
      expect(finest).toBeLessThan((scheme === "sbdf2" ? 10 : 0.4) * tolerances[2] ** (2 / 3));
    });
  },
);

/** The paper's first example, in which the velocity, the diffusion and the reaction all read u. */
const [sin, cos] = ["sin(x + y - t)/2", "cos(x + y - t)/2"];
const FULLY_NONLINEAR: Problem = {
  geometry: { shape: "rectangle", max: [2, 2] },
  mesh: { degree: 4, elements: 6 },
  species: {
    u: {
      diffusion: "u",
      reaction: `-u^2 + (1 + ${sin})*(1 + 3*${sin} + 2*${cos}) - ${cos}*(1 + 2*${cos})`,
      initial: `1 + ${sin}`,
      exact: `1 + ${sin}`,
      boundary: { all: { flux: `(1 + ${sin})*${cos}*(nx + ny)` } },
    },
  },
  velocity: ["u", "u"],
  time: { end: 0.4 },
};

const WITHOUT_SIDES: Problem = {
  ...FULLY_NONLINEAR,
  geometry: { shape: "rectangle", max: [2 * Math.PI, 2 * Math.PI], periodic: ["x", "y"] },
  mesh: { degree: 5, elements: 12 },
  species: { u: { ...FULLY_NONLINEAR.species.u, boundary: undefined } },
};

// Strang splitting is known to lose some order to unsteady boundary data.
test.each([
  ["bdf2", FULLY_NONLINEAR],
  ["sbdf2", FULLY_NONLINEAR],
  ["strang", WITHOUT_SIDES],
] as const)("%s is of second order on the fully nonlinear problem", async (scheme, problem) => {
  const { order, finest } = await convergence([0.04, 0.02, 0.01, 0.005], async (step) =>
    errorOf(await solve(withTime(problem, { end: 0.2, step, scheme }), "cpu")),
  );
  expect(order).toBeGreaterThan(1.75);
  expect(finest).toBeLessThan(5e-5);
});
