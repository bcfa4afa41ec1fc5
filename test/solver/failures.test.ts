import { describe, expect, test, vi } from "vitest";
import { InputError, SolveError, type Problem } from "../../host/index.ts";
import { BACKENDS, errorOf, failureOf, rod, solve } from "./support.ts";

// To reach the real limit would take a software adapter minutes.
vi.mock("../../host/solvers/stopping.ts", async (original) => ({ ...(await original<object>()), MOST_ITERATIONS: 20 }));

describe.each(BACKENDS)("on the %s", (backend) => {
  test("stiff kinetics take their own sub-steps, up to a limit that is reported", async () => {
    const time = { end: 0.1, step: 0.02 };
    expect(await errorOf(await solve(rod({ source: 2e4, decay: 1e4 }, time), backend))).toBeLessThan(2e-4);
    // The equilibrium moves, since f32 can land exactly on one that rests, and then needs no more sub-steps.
    const species = { u: { diffusion: 1, reaction: "1e7*(1 + 100*t - u)", initial: 0 } };
    const { error } = await failureOf({ ...rod({}, time), species }, backend);
    expect(error).toMatchObject({ name: "SolveError", time: 0, message: expect.stringMatching(/RK4 sub-steps.*2000/) });
  });

  const changing = (parameters: Record<string, number>): Problem => ({
    geometry: { shape: "interval" },
    mesh: { degree: 2, elements: 4 },
    parameters: { d: 9, h: 9, ...parameters },
    species: {
      u: { diffusion: 1, initial: 1, boundary: { right: { robin: { coefficient: "h - t", ambient: 0 } } } },
      v: { diffusion: "d - t*x", initial: "x" },
    },
    time: { end: 1, step: 0.1 },
  });

  test.each([
    [{ d: 0.55 }, /diffusion of v turned negative at \(0\.9\d+\), t = 0\.6/],
    [{ h: 0.55 }, /Robin coefficient of u turned negative at \(1\), t = 0\.6/],
  ])("a coefficient that turns negative is reported with its place and time: %o", async (parameters, message) => {
    const { simulation, error } = await failureOf(changing(parameters), backend);
    expect(error).toBeInstanceOf(SolveError);
    expect(error.message).toMatch(message);
    expect(simulation.time).toBeCloseTo(0.5, 12);
  });

  test("a coefficient that is negative from the start is bad input", async () => {
    await expect(solve(changing({ d: -1 }), backend)).rejects.toThrow(InputError);
  });

  test("a solve that cannot converge is reported, and its step is not kept", async () => {
    // The diffusion jumps about over eight orders of magnitude, which no preconditioner here can follow.
    const problem: Problem = {
      geometry: { shape: "interval" },
      mesh: { degree: 1, elements: 200 },
      species: { u: { diffusion: "10^(4*sin(500*x) - 3)", initial: "sin(40*x)" } },
      time: { end: 1, step: 1 },
    };
    const { simulation, error } = await failureOf(problem, backend);
    expect(error).toMatchObject({ name: "SolveError", message: expect.stringMatching(/did not converge/) });
    expect(simulation.time).toBe(0);
    expect((await simulation.sample("u", [[0.5]]))[0]).toBeCloseTo(Math.sin(20), 2);
  });
});
