// Runs under Deno, whose shader compiler is not Chromium's.
import { createSimulation } from "../../host/index.ts";
import { createFieldTexture, createRenderer } from "../../host/renderer.ts";
import { compareDrawing } from "./drawing-checks.ts";

const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
const drawings = [await compareDrawing("five joined patches", { device })];
// The remaining shaders need only compile and run, which throws if they do not.
for (const shape of ["interval", "disk", "box"] as const) {
  const problem = {
    geometry: { shape },
    mesh: { degree: 2, elements: 2 },
    species: { u: { diffusion: 1, initial: "x" } },
  };
  const simulation = await createSimulation({ ...problem, time: { end: 1, step: 1 } }, { device });
  await createRenderer(simulation, { width: 16, height: 16 } as never, { controlNet: true }).picture(16, 16);
  await createFieldTexture(simulation, "u", { format: "rgba16float", size: simulation.space.degrees.map(() => 4) });
}
console.log(JSON.stringify(drawings));
device.destroy();
