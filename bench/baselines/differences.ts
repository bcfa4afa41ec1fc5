// Baseline 1: the Turing square by five-point differences on cell centres and explicit Euler steps, in WGSL.
import { DIFFUSIONS, KINETICS } from "../../host/bench/problems.ts";
import { Buffers } from "../../host/gpu/buffers.ts";
import { isSoftwareAdapter } from "../../host/gpu/adapter.ts";
import { bump, cellCentres, STEADY_STATE } from "../turing-square.ts";

const STEPS_PER_SUBMISSION = 1000;
/** u stays below this, which bounds the reaction's share of the fastest decay. */
const LARGEST_U = 3;

export interface Tiling {
  /** The block of cells that one thread updates, reading each cell that it needs once. */
  block: [columns: number, rows: number];
  workgroupSize: number;
}

/** The fastest found on lavapipe. A graphics card has caches, and needs the threads. */
const SOFTWARE_TILING: Tiling = { block: [4, 4], workgroupSize: 64 };
const HARDWARE_TILING: Tiling = { block: [1, 1], workgroupSize: 64 };

/** The fewest steps that are stable. */
export function stableSteps(cells: number, end: number): number {
  const fastestDecay = 8 * Math.max(...DIFFUSIONS) * cells ** 2 + KINETICS.gamma * LARGEST_U ** 2;
  return Math.ceil((end * fastestDecay) / 2);
}

/**
 * A cell holds both species, as their departures from the steady state: a step adds about 1e-7 to the early bump,
 * which f32 would round away from values near 1. Clamped indices give the zero flux.
 */
function stepKernel(cells: number, h: number, { block: [columns, rows], workgroupSize }: Tiling): string {
  const [u, v] = STEADY_STATE;
  const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const across = Math.ceil(cells / columns);
  const reads = (j: number): string[] =>
    (j === 0 || j > rows ? range(1, columns) : range(0, columns + 1)).map(
      (i) => `let c${i}_${j} = now[y${j} + x${i}];`,
    );
  const writes = (j: number): string[] =>
    range(1, columns).map((i) => {
      const neighbours = `c${i - 1}_${j}, c${i + 1}_${j}, c${i}_${j - 1}, c${i}_${j + 1}`;
      const write = `next[y${j} + x${i}] = advance(c${i}_${j}, ${neighbours});`;
      const whole = cells % columns === 0 && cells % rows === 0;
      return whole ? write : `if (x + ${i} <= ${cells} && y + ${j} <= ${cells}) { ${write} }`;
    });
  return `
@group(0) @binding(0) var<storage, read> now: array<vec2f>;
@group(0) @binding(1) var<storage, read_write> next: array<vec2f>;

fn advance(c: vec2f, west: vec2f, east: vec2f, south: vec2f, north: vec2f) -> vec2f {
  let cubic = c.x * (${2 * u} + c.x) * (${v} + c.y) + ${u * u} * c.y;
  let laplacian = ((west + east) + (south + north)) - 4 * c;
  let diffusion = vec2f(${DIFFUSIONS.map((d) => h * d * cells ** 2)});
  return c + (diffusion * laplacian + ${h * KINETICS.gamma} * vec2f(cubic - c.x, -cubic));
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) thread: vec3u) {
  let x = i32(thread.x % ${across}) * ${columns};
  let y = i32(thread.x / ${across}) * ${rows};
  if (y >= ${cells}) { return; }
  ${range(0, columns + 1)
    .map((i) => `let x${i} = clamp(x + (${i - 1}), 0, ${cells - 1});`)
    .join("\n")}
  ${range(0, rows + 1)
    .map((j) => `let y${j} = ${cells} * clamp(y + (${j - 1}), 0, ${cells - 1});`)
    .join("\n")}
  ${[...reads(0), ...reads(1), ...range(1, rows).flatMap((j) => [...reads(j + 1), ...writes(j)])].join("\n")}
}`;
}

export async function solveByDifferences(
  device: GPUDevice,
  cells: number,
  end: number,
  tiling = isSoftwareAdapter(device.adapterInfo) ? SOFTWARE_TILING : HARDWARE_TILING,
): Promise<number[][]> {
  const steps = stableSteps(cells, end);
  const module = device.createShaderModule({ code: stepKernel(cells, end / steps, tiling) });
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  const buffers = new Buffers(device);
  const initial = Float32Array.from(cellCentres(cells).flatMap(([x, y]) => [bump(x, y), 0]));
  const levels = [buffers.upload("even", initial), buffers.create("odd", initial.byteLength)];
  const groups = [levels, levels.toReversed()].map((pair) => {
    const entries = pair.map((buffer, binding) => ({ binding, resource: { buffer } }));
    return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  });
  const threads = tiling.block.reduce((count, size) => count * Math.ceil(cells / size), 1);

  // One submission is encoded while the one before it runs.
  let earlier: Promise<unknown> | undefined;
  for (let step = 0; step < steps;) {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    for (const last = Math.min(steps, step + STEPS_PER_SUBMISSION); step < last; step++) {
      pass.setBindGroup(0, groups[step % 2]);
      pass.dispatchWorkgroups(Math.ceil(threads / tiling.workgroupSize));
    }
    pass.end();
    const commands = encoder.finish();
    await earlier;
    device.queue.submit([commands]);
    earlier = device.queue.onSubmittedWorkDone();
  }
  const values = new Float32Array(
    await buffers.read([{ buffer: levels[steps % 2], offset: 0, bytes: initial.byteLength }]),
  );
  buffers.destroy();
  return STEADY_STATE.map((steady, s) => Array.from({ length: cells ** 2 }, (_, i) => steady + values[2 * i + s]));
}
