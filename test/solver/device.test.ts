import { afterEach, expect, test, vi } from "vitest";
import { USAGE } from "../../host/gpu/buffers.ts";
import { createSimulation, type Problem } from "../../host/index.ts";
import { requestTestDevice } from "../support/gpu.ts";
import { coefficientsOf, errorOf, kept, open, sharedDevice, solve } from "./support.ts";

const exact = "1 + exp(-t)*cos(x)";
const HEAT: Problem = {
  geometry: { shape: "interval", max: [Math.PI] },
  mesh: { degree: 3, elements: 16 },
  species: { u: { diffusion: 1, initial: exact, exact } },
  time: { end: 0.5, step: 0.01, scheme: "sbdf2" },
};

afterEach(() => vi.restoreAllMocks());

test("after the loss of its own device, a run takes a new one and matches an unbroken run bit for bit", async () => {
  const unbroken = await open(HEAT, "gpu");
  const simulation = kept(await createSimulation(HEAT, { backend: "gpu" }));
  const { device } = simulation.gpuField("u");
  for (const run of [unbroken, simulation]) await run.advanceTo(0.105);
  await unbroken.advanceTo(0.5);
  await simulation.advanceTo(0.5, { onProgress: () => device.destroy() });
  const fields = await coefficientsOf(simulation);
  expect(fields).toEqual(await coefficientsOf(unbroken));
  expect(simulation.gpuField("u").device).not.toBe(device);
  expect(simulation.warnings).toMatchObject([{ kind: "device", message: expect.stringMatching(/lost/) }]);
});

test("the loss of a host's device is reported, and the last good state can be carried on elsewhere", async () => {
  // With the clock stopped, only the checkpoint renews the copy that is kept against a loss.
  vi.spyOn(performance, "now").mockReturnValue(0);
  const device = await requestTestDevice();
  const simulation = kept(await createSimulation(HEAT, { device }));
  await simulation.advanceTo(0.1);
  await simulation.checkpoint();
  await simulation.step();
  device.destroy();
  // Reading is the first to meet the loss here. It must not pass an older state off as the present one.
  await expect(simulation.sample("u", [[1]])).rejects.toMatchObject({ kind: "lost" });
  expect((await simulation.snapshot()).time).toBe(0.1);
  await expect(simulation.advanceTo(0.5)).rejects.toMatchObject({ name: "DeviceError", kind: "lost" });
  const resumed = await solve(HEAT, "gpu", { checkpoint: await simulation.checkpoint() });
  expect(await coefficientsOf(resumed)).toEqual(await coefficientsOf(await solve(HEAT, "gpu")));
});

test("work that the device rejects is an error, and never a field of zeros", async () => {
  const simulation = await open(HEAT, "gpu");
  simulation.gpuField("u").buffer.destroy();
  await expect(simulation.advanceTo(0.5)).rejects.toMatchObject({ name: "DeviceError", kind: "validation" });
  expect(simulation.time).toBe(0);
  expect(await errorOf(simulation)).toBeLessThan(1e-5);
});

/** The buffers that are made on `device` from now on and not yet destroyed. */
function watchBuffers(device: GPUDevice): Set<GPUBuffer> {
  const live = new Set<GPUBuffer>();
  const create = device.createBuffer.bind(device);
  vi.spyOn(device, "createBuffer").mockImplementation((descriptor) => {
    const buffer = create(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    live.add(buffer);
    return Object.assign(buffer, { destroy: () => (live.delete(buffer), destroy()) });
  });
  return live;
}

test("running out of memory is an error that frees what was made", async () => {
  const device = await sharedDevice();
  await open(HEAT, "gpu");
  const live = watchBuffers(device);
  // A software adapter would take all the machine's memory first, so only the device's verdict is staged.
  const filters: GPUErrorFilter[] = [];
  const [push, pop] = [device.pushErrorScope.bind(device), device.popErrorScope.bind(device)];
  vi.spyOn(device, "pushErrorScope").mockImplementation((filter) => (filters.push(filter), push(filter)));
  vi.spyOn(device, "popErrorScope").mockImplementation(() => {
    const [filter, found] = [filters.pop(), pop()];
    return filter === "out-of-memory" && live.size > 0 ? found.then(() => ({ message: "no room" }) as GPUError) : found;
  });
  await expect(open(HEAT, "gpu")).rejects.toMatchObject({
    kind: "out-of-memory",
    message: expect.stringMatching(/coarser/),
  });
  expect(live.size).toBe(0);
});

test("a mesh too large for the device is refused before anything is allocated", async () => {
  const live = watchBuffers(await sharedDevice());
  const problem: Problem = { ...HEAT, geometry: { shape: "rectangle" }, mesh: { degree: 1, elements: 3000 } };
  await expect(open(problem, "gpu")).rejects.toThrow(/too large for this device/);
  expect(live.size).toBe(0);
});

test("200 runs leak no buffer, and leave the host's device alive", async () => {
  const live = watchBuffers(await sharedDevice());
  for (let cycle = 0; cycle < 200; cycle++) {
    const simulation = await open(HEAT, "gpu");
    if (cycle % 10 === 0) await simulation.step(2);
    expect(live.size).toBeGreaterThan(5);
    simulation.destroy();
    expect(live.size).toBe(0);
  }
  expect(await errorOf(await solve(HEAT, "gpu"))).toBeLessThan(1e-5);
});

test("steps need no read-back of their own, few dispatches and no more memory", async () => {
  const simulation = await solve(HEAT, "gpu");
  const before = simulation.statistics;
  // Batches are sized by the clock, which must not decide a test.
  let now = performance.now();
  vi.spyOn(performance, "now").mockImplementation(() => (now += 1));
  await simulation.step(500);
  const after = simulation.statistics;
  expect(after.readBacks - before.readBacks).toBeLessThan(15);
  expect((after.dispatches - before.dispatches) / 500).toBeLessThanOrEqual(25);
  expect(after.deviceBytes).toBe(before.deviceBytes);
});

test("the host can read a species from the solver's own buffer", async () => {
  const simulation = await solve(HEAT, "gpu");
  const { device, buffer, offset, stride, count } = simulation.gpuField("u");
  const copy = device.createBuffer({ size: buffer.size, usage: USAGE.mapRead | USAGE.copyTarget });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(USAGE.mapRead);
  const floats = new Float32Array(copy.getMappedRange());
  const wanted = await coefficientsOf(simulation);
  expect(count).toBe(wanted.length);
  wanted.forEach((value, i) => expect(floats[offset + i * stride]).toBeCloseTo(value, 6));
  copy.destroy();
});
