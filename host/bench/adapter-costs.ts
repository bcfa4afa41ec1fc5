import { Buffers } from "../gpu/buffers.ts";
import { timed } from "./stopwatch.ts";

/** The constants of the cost model. A copy counts the bytes read and the bytes written. */
export interface AdapterCosts {
  copyKernelBytesPerSecond: number;
  copyCommandBytesPerSecond: number;
  dispatchSeconds: number;
  readBackSeconds: number;
}

/** Larger than most caches, and within the default limit on a binding. */
const COPIED_BYTES = 2 ** 26;
const WORKGROUP_SIZE = 256;
/** Graphics cards like one value per thread, and software adapters several. The faster counts. */
const VALUES_PER_THREAD = [1, 16];

const copyKernel = (perThread: number): string => `
@group(0) @binding(0) var<storage, read> source: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> copy: array<vec4f>;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  for (var i = 0u; i < ${perThread}u; i++) {
    let at = (group.x * ${perThread}u + i) * ${WORKGROUP_SIZE}u + thread;
    copy[at] = source[at];
  }
}`;

/** Each cost is timed over about `seconds`. */
export async function measureAdapter(device: GPUDevice, seconds: number): Promise<AdapterCosts> {
  const buffers = new Buffers(device);
  const source = buffers.upload("source", new Float32Array(COPIED_BYTES / 4).fill(1));
  const copy = buffers.create("copy", COPIED_BYTES);
  type Work = (encoder: GPUCommandEncoder, count: number) => void;

  async function submit(work: Work, count: number): Promise<number> {
    const [, elapsed] = await timed(() => {
      const encoder = device.createCommandEncoder();
      work(encoder, count);
      device.queue.submit([encoder.finish()]);
      return buffers.read([{ buffer: copy, offset: 0, bytes: 16 }]);
    });
    return elapsed;
  }

  async function secondsEach(work: Work): Promise<number> {
    await submit(work, 1);
    for (let count = 2; ; count *= 2) {
      const elapsed = await submit(work, count);
      if (elapsed > seconds || count >= 2 ** 14) return Math.min(elapsed, await submit(work, count)) / count;
    }
  }

  function copying(perThread: number, workgroups = COPIED_BYTES / 16 / WORKGROUP_SIZE / perThread): Work {
    const module = device.createShaderModule({ code: copyKernel(perThread) });
    const pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });
    const entries = [source, copy].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (encoder, count) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      for (let i = 0; i < count; i++) pass.dispatchWorkgroups(workgroups);
      pass.end();
    };
  }

  try {
    let byKernel = Infinity;
    for (const perThread of VALUES_PER_THREAD) byKernel = Math.min(byKernel, await secondsEach(copying(perThread)));
    const byCommand = await secondsEach((encoder, count) => {
      for (let i = 0; i < count; i++) encoder.copyBufferToBuffer(source, 0, copy, 0, COPIED_BYTES);
    });
    const readBacks: number[] = [];
    while (readBacks.length < 9) readBacks.push(await submit(() => {}, 0));
    return {
      copyKernelBytesPerSecond: (2 * COPIED_BYTES) / byKernel,
      copyCommandBytesPerSecond: (2 * COPIED_BYTES) / byCommand,
      dispatchSeconds: await secondsEach(copying(1, 1)),
      readBackSeconds: readBacks.sort((a, b) => a - b)[4],
    };
  } finally {
    buffers.destroy();
  }
}
