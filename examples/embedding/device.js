import { createSimulation } from "morphiga";
import { createFieldTexture } from "morphiga/renderer";

const device = await (await navigator.gpu.requestAdapter()).requestDevice();

// The host's flow: x and y components at the nodes of a 2 x 2 grid. A compute pass could write it just as well.
const flow = device.createBuffer({ size: 32, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST });
device.queue.writeBuffer(flow, 0, Float32Array.of(1, 0, 1, 0, 1, 0, 1, 0));

export const simulation = await createSimulation(
  {
    geometry: { shape: "rectangle", periodic: ["x", "y"] },
    mesh: { degree: 3, elements: 12 },
    species: { dye: { diffusion: 0.001, initial: "(1 + sin(2*pi*x)*sin(2*pi*y))/2" } },
    time: { end: 10, step: 0.025 },
  },
  { device, velocity: { source: flow, size: [2, 2], min: [0, 0], max: [1, 1] } },
);
const dye = await createFieldTexture(simulation, "dye", { size: [256, 256] });

// The host's own drawing. Row 0 of the texture is at the least y.
const module = device.createShaderModule({
  code: `
    @group(0) @binding(0) var dye: texture_2d<f32>;
    @vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
      return vec4f(f32(i & 1) * 4 - 1, f32(i & 2) * 2 - 1, 0, 1);
    }
    @fragment fn colour(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
      return vec4f(textureLoad(dye, vec2u(u32(pixel.x), 255 - u32(pixel.y)), 0).r, 0.2, 0.4, 1);
    }`,
});
const context = document.querySelector("canvas").getContext("webgpu");
const format = navigator.gpu.getPreferredCanvasFormat();
context.configure({ device, format });
const pipeline = device.createRenderPipeline({
  layout: "auto",
  vertex: { module },
  fragment: { module, targets: [{ format }] },
});
const entries = [{ binding: 0, resource: dye.texture.createView() }];
const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

async function frame() {
  await simulation.step();
  dye.update();
  const encoder = device.createCommandEncoder();
  const view = context.getCurrentTexture().createView();
  const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }] });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group);
  pass.draw(3);
  pass.end();
  device.queue.submit([encoder.finish()]);
  requestAnimationFrame(frame);
}
await frame();
