import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { toPatches } from "../../host/formats.ts";
import { createSimulation, describeProblem, InputError } from "../../host/index.ts";
import { createFieldTexture, createRenderer } from "../../host/renderer.ts";
import { runDeno } from "../support/deno.ts";
import { requestTestDevice } from "../support/gpu.ts";
import { ROOT } from "../support/paths.ts";
import { CASES, compareDrawing, simulationOf } from "./drawing-checks.ts";
import { fractionOf } from "./support.ts";

const [MAP_READ, COPY_TARGET] = [1, 8];
const [TEXTURE_TARGET, TEXTURE_BINDING] = [2, 4];
const canvas = { width: 100, height: 100 } as never;
const time = { end: 1, step: 0.1 };

let device: GPUDevice;
beforeAll(async () => void (device = await requestTestDevice()));
afterAll(() => device.destroy());

async function readBack(
  bytes: number,
  copy: (encoder: GPUCommandEncoder, buffer: GPUBuffer) => void,
): Promise<Float32Array> {
  const buffer = device.createBuffer({ size: bytes, usage: MAP_READ | COPY_TARGET });
  const encoder = device.createCommandEncoder();
  copy(encoder, buffer);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(MAP_READ);
  return new Float32Array(buffer.getMappedRange().slice(0));
}

/** For textures that are 16 texels wide and high. */
function texelsOf(texture: GPUTexture): Promise<Float32Array> {
  const size = [16, 16, texture.depthOrArrayLayers];
  return readBack(4096 * size[2], (encoder, buffer) =>
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 256, rowsPerImage: 16 }, size),
  );
}

describe.each(["gpu", "cpu"] as const)("on the %s backend", (backend) => {
  const options = () => (backend === "gpu" ? { device } : { backend });

  test.each(Object.keys(CASES))("each pixel of %s has the colour of the field's value there", async (name) => {
    const { pixels, strays, error } = await compareDrawing(name, options());
    expect(pixels).toBeGreaterThan(50);
    expect(strays).toBe(0);
    expect(error).toBeLessThan(0.02);
  });

  test("a circle stays a circle at a zoom of 300, over a picture of several tiles", async () => {
    const simulation = await simulationOf("a disk far from the origin", options());
    const [width, height] = [1100, 40];
    const renderer = createRenderer(simulation, { width, height } as never, { species: "u" });
    const rim = [1e6 + Math.cos(1.4), Math.sin(1.4)];
    const [x, y] = renderer.project(rim);
    renderer.zoom(300, x, y);
    renderer.pan(1024 - x, 20 - y);
    expect(renderer.project(rim)).toEqual([expect.closeTo(1024, 3), expect.closeTo(20, 3)]);
    const { data } = await renderer.picture(width, height, [0, 0, 0]);
    const [left, bottom] = renderer.project([1e6, 0]);
    const radius = renderer.project([1e6 + 1, 0])[0] - left;
    for (let column = 960; column < 1090; column += 7) {
      const green = (row: number) => data[4 * (row * width + column) + 1];
      const covered = Array.from({ length: height }, (_, row) => green(row) / green(height - 1)).reduce(
        (a, b) => a + b,
      );
      expect(Math.abs(height - covered - (bottom - Math.sqrt(radius ** 2 - (column + 0.5 - left) ** 2)))).toBeLessThan(
        0.5,
      );
    }
    simulation.destroy();
  });

  test("an interval is a graph, and the colours span the field", async () => {
    const species = { u: { diffusion: 1, initial: "5 + x^2" } };
    const simulation = await createSimulation(
      { geometry: { shape: "interval" }, mesh: { elements: 4 }, species, time },
      options(),
    );
    const { data } = await createRenderer(simulation, canvas).picture(100, 100, [0, 0, 0]);
    for (const column of [30, 50, 80]) {
      const lightness = Array.from({ length: 100 }, (_, row) =>
        data
          .subarray(4 * (100 * row + column))
          .slice(0, 3)
          .reduce((a, b) => a + b),
      );
      // The graph is 90 by 54 pixels, of which the range takes 88% in height.
      const level = 50 - 54 * 0.88 * (((column + 0.5 - 5) / 90) ** 2 - 0.5);
      expect(Math.abs(lightness.indexOf(Math.max(...lightness)) + 0.5 - level)).toBeLessThan(2);
    }
    simulation.destroy();
  });

  test("overlays fall on the knots, on the control points and along the flow", async () => {
    const problem = { geometry: { shape: "rectangle" as const }, mesh: { elements: 3 }, velocity: [1, 0], time };
    const simulation = await createSimulation({ ...problem, species: { u: { diffusion: 1, initial: 0 } } }, options());
    const renderer = createRenderer(simulation, canvas, { range: [0, 1] });
    const changed = async (overlay: object, spots: number[][]) => {
      renderer.configure({ mesh: false, controlNet: false, velocity: false, ...overlay });
      const { data } = await renderer.picture(340, 340, [68, 1, 84]);
      return spots.map(([x, y]) => fractionOf(data.subarray(4 * (340 * y + x))) !== 0);
    };
    expect(
      await changed({ mesh: true }, [
        [119, 60],
        [60, 221],
        [170, 170],
      ]),
    ).toEqual([true, true, false]);
    expect(
      await changed({ controlNet: true }, [
        [15, 15],
        [170, 17],
        [119, 60],
      ]),
    ).toEqual([true, true, false]);
    expect(
      await changed({ velocity: true }, [
        [165, 170],
        [170, 178],
      ]),
    ).toEqual([true, false]);
    simulation.destroy();
  });
});

test("a cut shows the plane that was asked for, and bad options change nothing", async () => {
  const simulation = await simulationOf("a box that is cut open", { backend: "cpu" });
  const renderer = createRenderer(simulation, canvas, { view: { azimuth: 0, elevation: 0, cut: { y: 0.3 } } });
  expect(renderer.pick(...renderer.project([0.2, 0.9, 0.7]))!.position).toEqual(
    [0.2, 0.3, 0.7].map((at) => expect.closeTo(at, 4)),
  );
  const before = renderer.options;
  for (const options of [
    { species: "w" },
    { range: [1, 1] },
    { colourMap: "jet" },
    { view: { zoom: 0 } },
    { view: { cut: { y: 5 } } },
  ]) {
    expect(() => renderer.configure(options as never)).toThrow(InputError);
  }
  expect(renderer.options).toBe(before);
  await expect(renderer.picture(1e5, 1e5)).rejects.toThrow(/too large/);
  renderer.destroy();
  await expect(renderer.picture(16, 16)).rejects.toThrow(/destroyed/);
});

test("a host reads a species from the solver's buffer, and from a texture over the plane", async () => {
  const simulation = await simulationOf("five joined patches", { device });
  const { buffer, offset, stride, count } = simulation.gpuField("u");
  const floats = await readBack(buffer.size, (encoder, target) =>
    encoder.copyBufferToBuffer(buffer, 0, target, 0, buffer.size),
  );
  const coefficients = (await simulation.snapshot()).coefficients("u");
  expect(Array.from({ length: count }, (_, i) => floats[offset + i * stride])).toEqual(
    [...coefficients].map((c) => expect.closeTo(c, 6)),
  );

  const field = await createFieldTexture(simulation, "u", { size: [16, 16] });
  await simulation.setField("u", ([x, y]) => 2 * x - y);
  const { readBacks } = simulation.statistics;
  field.update();
  expect(simulation.statistics.readBacks).toBe(readBacks);
  const texels = await texelsOf(field.texture);
  for (let i = 0; i < 256; i++) {
    const [x, y] = [i % 16, i >> 4].map((index) => (index + 0.5) / 8 - 1);
    const inside = Math.hypot(x, y) < 1 ? 1 : 0;
    expect([texels[4 * i], texels[4 * i + 3]]).toEqual([expect.closeTo(inside * (2 * x - y), 3), inside]);
  }
  field.destroy();
  expect(() => field.update()).toThrow(/destroyed/);
  simulation.destroy();
});

test("a volume gives a 3D texture, and a surface asks for a patch", async () => {
  const box = await simulationOf("a box that is cut open", { device });
  const texels = await texelsOf((await createFieldTexture(box, "u", { size: [16, 16, 2] })).texture);
  const centres = Array.from({ length: 512 }, (_, i) => [
    ((i % 16) + 0.5) / 16,
    (((i >> 4) % 16) + 0.5) / 16,
    ((i >> 8) + 0.5) / 2,
  ]);
  expect(centres.map((_, i) => texels[4 * i])).toEqual(
    centres.map((point) => expect.closeTo(CASES["a torus"].field(point), 5)),
  );
  box.destroy();
  const torus = await simulationOf("a torus", { device });
  await expect(createFieldTexture(torus, "u", { size: [16, 16] })).rejects.toThrow(/which `patch`/);
  await expect(createFieldTexture(torus, "u", { size: [16], patch: 0 })).rejects.toThrow(/2 whole numbers/);
  // The torus is a surface of revolution about z, so one parameter leaves z as it is.
  await torus.setField("u", ([, , z]) => z);
  const heights = (await texelsOf((await createFieldTexture(torus, "u", { size: [16, 16], patch: 0 })).texture)).filter(
    (_, i) => i % 4 === 0,
  );
  expect(new Set(Array.from(heights, (z) => z.toFixed(2))).size).toBeLessThanOrEqual(8);
  expect(Math.max(...heights)).toBeCloseTo(0.3, 1.7);
  torus.destroy();
});

test("the shaders also run through Deno's compiler", async () => {
  const [{ pixels, strays, error }] = JSON.parse(await runDeno(join(ROOT, "test/app/drawing-report.ts")));
  expect([pixels > 50, strays, error < 0.02]).toEqual([true, 0, true]);
});

test("a shape written out as patches of a higher degree keeps its area and its boundary names", async () => {
  const geometry = toPatches({ shape: "lshape", size: 2, width: 1 }, 2);
  expect(geometry.patches[0].degrees).toEqual([2, 2]);
  expect(Object.keys(geometry.boundaries!).sort()).toEqual(["inner", "outer", "right", "top"]);
  expect((await describeProblem({ geometry, species: { u: { diffusion: 1, initial: 0 } }, time })).measure).toBeCloseTo(
    3,
    12,
  );
});

test("a host's texture supplies the velocity, and is read afresh in every step", async () => {
  const source = device.createTexture({ size: [2, 2], format: "rg32float", usage: TEXTURE_BINDING | TEXTURE_TARGET });
  const species = { u: { diffusion: 0, initial: "sin(2*pi*x) + cos(2*pi*y)" } };
  const simulation = await createSimulation(
    {
      geometry: { shape: "rectangle", periodic: ["x", "y"] },
      mesh: { elements: 12 },
      species,
      time: { end: 1, step: 0.0125, scheme: "strang" },
    },
    { device, velocity: { source, size: [2, 2], min: [0, 0], max: [1, 1] } },
  );
  for (const flow of [
    [1, 0],
    [0, -2],
  ]) {
    device.queue.writeTexture(
      { texture: source },
      Float32Array.from({ length: 8 }, (_, i) => flow[i % 2]),
      { bytesPerRow: 16 },
      [2, 2],
    );
    await simulation.step(8);
  }
  const exact = Math.sin(2 * Math.PI * (0.3 - 0.1)) + Math.cos(2 * Math.PI * (0.1 + 0.2));
  expect(await simulation.sample("u", [[0.3, 0.1]])).toEqual([expect.closeTo(exact, 2)]);
  simulation.destroy();
});
