import { describe, expect, test, vi } from "vitest";
import { createEnsemble, InputError, SolveError, type Problem, type VelocityGrid } from "../../host/index.ts";
import { USAGE } from "../../host/gpu/buffers.ts";
import {
  BACKENDS,
  coefficientsOf,
  DRIFT,
  errorOf,
  kept,
  largestDifference,
  open,
  optionsFor,
  sharedDevice,
  solve,
  withTime,
} from "./support.ts";

describe.each(BACKENDS)("on the %s", (backend) => {
  test("a run repeats bit for bit, however it is cut into calls, and after a reset", async () => {
    const whole = await solve(DRIFT, backend);
    expect(await errorOf(whole)).toBeLessThan(1e-4);
    const pieces = await open(DRIFT, backend);
    for (const steps of [1, 7, 0, 42]) await pieces.step(steps);
    expect(await coefficientsOf(pieces)).toEqual(await coefficientsOf(whole));
    await pieces.reset();
    expect([pieces.time, pieces.statistics.steps]).toEqual([0, 0]);
    await pieces.advanceTo(0.5);
    expect(await coefficientsOf(pieces)).toEqual(await coefficientsOf(whole));
  });

  test("parameters act from the next step, and compile nothing", async () => {
    const simulation = await solve(DRIFT, backend);
    const compile = vi.spyOn(await sharedDevice(), "createShaderModule");
    await simulation.setParameters({ d: 0.1, rate: -1, speed: -2 });
    await simulation.advanceTo(1);
    expect(compile).not.toHaveBeenCalled();
    compile.mockRestore();
    const wave = 1 + Math.exp(-0.06 * Math.PI ** 2) * Math.sin(Math.PI * (0.1 + 0.75));
    expect((await simulation.sample("v", [[0.1]]))[0]).toBeCloseTo(Math.sin(0.5) * wave, 4);
    await expect(simulation.setParameters({ d: -1 })).rejects.toThrow(InputError);
    await expect(simulation.setParameters({ sped: 1 })).rejects.toThrow(/speed/);
    expect(simulation.problem.parameters).toEqual({ d: 0.1, rate: -1, speed: -2 });
  });

  test("a parameter moves the condition whose `where` reads it", async () => {
    const boundary = { all: [{ dirichlet: 1, where: "side*nx > 0" }, { flux: 2 }] };
    const problem: Problem = {
      geometry: { shape: "interval" },
      mesh: { degree: 2, elements: 4 },
      parameters: { side: -1 },
      species: { u: { diffusion: 1, initial: 0, boundary } },
      time: { end: 10, step: 0.25 },
    };
    const simulation = await solve(problem, backend);
    expect(largestDifference(await simulation.sample("u", [[0], [1]]), [1, 3])).toBeLessThan(1e-5);
    await simulation.setParameters({ side: 1 });
    await simulation.advanceTo(20);
    expect(largestDifference(await simulation.sample("u", [[0], [1]]), [3, 1])).toBeLessThan(1e-5);
  });

  test("a fast uptake, written as a flux that reads its species, is stable at an ordinary step", async () => {
    const boundary = { left: { flux: "100*(1 - u^2)" } };
    const species = { u: { diffusion: 1, initial: 0.5, exact: 1, boundary } };
    const problem: Problem = {
      geometry: { shape: "interval" },
      mesh: { degree: 2, elements: 16 },
      species,
      time: { end: 6, step: 0.05 },
    };
    expect(await errorOf(await solve(problem, backend))).toBeLessThan(1e-5);
  });

  test("fields that are set in mid-run carry on with no trace of the old ones", async () => {
    const simulation = await solve(DRIFT, backend);
    await simulation.setField("u", ([x]) => Math.cos(Math.PI * x));
    await simulation.setField("v", new Float64Array(simulation.dofs));
    await simulation.advanceTo(1);
    const exact = Math.sin(1) * Math.exp(-0.01 * Math.PI ** 2) * Math.cos(Math.PI * 0.15);
    expect((await simulation.sample("v", [[0.4]]))[0]).toBeCloseTo(exact, 4);
    await expect(simulation.setField("u", [1, 2])).rejects.toThrow(/24 finite coefficients/);
    await expect(simulation.setField("u", () => NaN)).rejects.toThrow(InputError);
    await expect(simulation.setField("w", () => 1)).rejects.toThrow(/no species "w"/);
  });

  test("a brush paints one species, within its ball", async () => {
    const simulation = await open(DRIFT, backend);
    await simulation.paint("v", { center: [1], radius: 0.5, value: 3 });
    const [inside, outside] = await simulation.sample("v", [[1], [0.1]]);
    expect(inside).toBeCloseTo(3, 1);
    expect(outside).toBe(0);
    expect((await simulation.sample("u", [[1]]))[0]).toBeCloseTo(1, 5);
  });

  test("a snapshot from another mesh is carried on", async () => {
    const coarse = await solve({ ...DRIFT, mesh: { degree: 5, elements: 17 } }, "cpu");
    const simulation = await open(DRIFT, backend);
    await simulation.restore(await coarse.snapshot());
    expect(simulation.time).toBe(0.5);
    await simulation.advanceTo(1);
    expect(await errorOf(simulation)).toBeLessThan(1e-4);
  });

  test("calls run in the order that they were made, and one that fails spoils no other", async () => {
    const simulation = await open(DRIFT, backend);
    const [, first, backwards, , second] = await Promise.allSettled([
      simulation.advanceTo(0.2),
      simulation.snapshot(),
      simulation.advanceTo(0.1),
      simulation.step(10),
      simulation.snapshot(),
    ]);
    expect(first).toMatchObject({ value: { time: 0.2 } });
    expect(backwards).toMatchObject({ reason: expect.any(InputError) });
    expect(second).toMatchObject({ value: { time: expect.closeTo(0.3, 12) } });
  });

  test("an abort keeps the steps taken, and the run goes on as if unbroken", async () => {
    const simulation = await open(DRIFT, backend);
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(simulation.advanceTo(0.5, { signal: controller.signal, onProgress })).rejects.toThrow("enough");
    expect(simulation.time).toBeLessThan(0.5);
    await simulation.advanceTo(0.5);
    expect(await coefficientsOf(simulation)).toEqual(await coefficientsOf(await solve(DRIFT, backend)));
  });

  test("destroy ends the call in flight, and refuses all later ones", async () => {
    const simulation = await open(DRIFT, backend);
    const onProgress = () => void setTimeout(() => simulation.destroy());
    const calls = [simulation.advanceTo(1e9, { onProgress }), simulation.snapshot()];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(/destroyed/)));
    await expect(simulation.step()).rejects.toThrow(/destroyed/);
    expect(() => simulation.gpuField("u")).toThrow(/destroyed/);
  });

  test("each member of an ensemble solves its own problem, and one that blows up spoils no other", async () => {
    const members = [{ d: 0.1 }, { rate: 1e4 }, { speed: -1, rate: 1 }];
    const problem = withTime(DRIFT, { end: 0.5, step: 0.005, scheme: "sbdf2" });
    const ensemble = kept(await createEnsemble(problem, members, await optionsFor(backend)));
    await ensemble.advanceTo(0.5);
    const [first, failed, last] = await ensemble.results();
    expect(failed.error).toBeInstanceOf(SolveError);
    expect(failed.snapshot.time).toBeLessThan(0.5);
    expect(failed.snapshot.coefficients("u").every(Number.isFinite)).toBe(true);
    for (const { snapshot, error } of [first, last]) {
      expect([snapshot.time, error]).toEqual([0.5, undefined]);
      expect(snapshot.error("v")!.linf).toBeLessThan(2e-4);
    }
  });
});

describe("a velocity from the host", () => {
  const exact = "sin(x*cos(t) + y*sin(t))";
  const problem: Problem = {
    geometry: { shape: "rectangle", min: [-1, 0], max: [1, 1] },
    mesh: { degree: 3, elements: 4 },
    species: { u: { diffusion: 0, initial: exact, exact, boundary: { all: { dirichlet: exact } } } },
    time: { end: 0.5, step: 0.05 },
  };
  // A rotation is linear, so a grid holds it exactly.
  const grid = { size: [3, 2], min: [-2, -1], max: [2, 2] };
  const rotation = Float32Array.from([-1, 2].flatMap((y) => [-2, 0, 2].flatMap((x) => [-y, x])));

  type Source = { source: VelocityGrid["source"]; fill: () => void };
  const array = (): Source => {
    const source = new Float32Array(rotation.length);
    return { source, fill: () => source.set(rotation) };
  };
  const buffer = (device: GPUDevice): Source => {
    const source = device.createBuffer({ size: rotation.byteLength, usage: USAGE.storage | USAGE.copyTarget });
    return { source, fill: () => device.queue.writeBuffer(source, 0, rotation) };
  };
  const texture = (device: GPUDevice): Source => {
    const [copyTarget, binding] = [2, 4];
    const source = device.createTexture({ size: grid.size, format: "rg32float", usage: copyTarget | binding });
    return {
      source,
      fill: () => device.queue.writeTexture({ texture: source }, rotation, { bytesPerRow: 24 }, grid.size),
    };
  };

  test.each([
    ["an array", "cpu", array],
    ["an array", "gpu", array],
    ["a buffer", "gpu", buffer],
    ["a texture", "gpu", texture],
  ] as const)("is read afresh from %s on the %s", async (_, backend, make) => {
    const { source, fill } = make(await sharedDevice());
    const simulation = await open(problem, backend, { velocity: { ...grid, source } });
    await simulation.step(2);
    await simulation.reset();
    fill();
    await simulation.advanceTo(0.5);
    expect(await errorOf(simulation)).toBeLessThan(5e-4);
  });
});
