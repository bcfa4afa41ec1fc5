import fc from "fast-check";
import { mathLibrary } from "../../shaders/math.ts";
import { emitWgsl } from "../../src/expression/emit-wgsl.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { helpers } from "../../src/expression/operators.ts";
import { formulas, parse } from "./formulas.ts";

type Pair = [number, number];

/** By pair, then formula. u and v are the pair; every other variable is the constant 0. */
async function run(device: GPUDevice, texts: string[], pairs: Pair[]): Promise<Float32Array> {
  const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [1, 4, 8, 128];
  const variable = (v) => (v.kind === "species" ? `pairs[point][${v.index}]` : "0");
  const trees = texts.map((text) => parse(text));
  const { statements, results } = emitWgsl(trees, variable, "e");
  const code = `${mathLibrary(statements)}
    @group(0) @binding(0) var<storage, read> pairs: array<vec2f>;
    @group(0) @binding(1) var<storage, read_write> out: array<f32>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let point = id.x;
      _ = pairs[0];
      ${statements}
      ${results.map((result, i) => `out[point * ${texts.length}u + ${i}u] = ${result};`).join("\n")}
    }`;
  device.pushErrorScope("validation");
  const pipeline = device.createComputePipeline({
    layout: "auto",
    compute: { module: device.createShaderModule({ code }) },
  });
  const size = 4 * pairs.length * texts.length;
  const input = device.createBuffer({ size: 8 * pairs.length, usage: STORAGE | COPY_DST });
  const output = device.createBuffer({ size, usage: STORAGE | COPY_SRC });
  const copy = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
  device.queue.writeBuffer(input, 0, new Float32Array(pairs.flat()));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  const entries = [input, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(pairs.length);
  pass.end();
  encoder.copyBufferToBuffer(output, 0, copy, 0, size);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  await copy.mapAsync(MAP_READ);
  return new Float32Array(copy.getMappedRange().slice(0));
}

/** Where WGSL and f64 differ by more than `allowed`: the first few places for each formula. */
async function mismatches(device, texts: string[], inputs: Pair[], allowed: (exact: number, pair: Pair) => number) {
  const pairs = inputs.map((pair) => pair.map(Math.fround) as Pair);
  const found = await run(device, texts, pairs);
  return texts.flatMap((text, i) => {
    const tree = parse(text);
    const faults = pairs.flatMap((species, point) => {
      const [got, exact] = [found[point * texts.length + i], evaluate(tree, { species, point })];
      const same = Object.is(got, Math.fround(exact));
      const close = Number.isFinite(exact) && Math.abs(got - exact) <= allowed(exact, species);
      return same || close ? [] : [`${text} at ${species} is ${got}, not ${exact}`];
    });
    return faults.slice(0, 3);
  });
}

const draws = (count: number, map: (r: number) => number): Pair[] =>
  Array.from({ length: count }, (_, i) => [map(helpers.random(1, i)), map(helpers.random(2, i))]);
const within = (size: number) => draws(400, (r) => size * (2 * r - 1));
const decades = (most: number) => draws(400, (r) => (r < 0.5 ? -1 : 1) * 10 ** (most * (4 * (r % 0.5) - 1)));
const grid = (list: number[]): Pair[] => list.flatMap((u) => list.map((v): Pair => [u, v]));
const ofU = (names: string) => names.split(" ").map((name) => `${name}(u)`);
const relative = (share: number) => (exact: number) => share * Math.abs(exact) + 1e-37;

const SPECIAL = [0, 1, -1, 2, -3, 0.5, -2.5, 6, 100, -100, Infinity, -Infinity, NaN];

export const CHECKS: Record<string, (device: GPUDevice) => Promise<string[]>> = {
  "functions are accurate over their whole range": (device) => {
    const texts = ofU("sqrt cbrt log log2 log10 atan asin acos tanh asinh acosh atanh erf round sign floor ceil abs");
    const pairs = [...within(1.1), ...within(6), ...decades(18), ...grid(SPECIAL)];
    return mismatches(device, [...texts, "atan2(u, v)", "min(u, v)", "max(u, v)"], pairs, relative(1e-6));
  },
  "exponentials are as accurate as their arguments": (device) => {
    const pairs = [...within(2), ...within(86), ...decades(1.9), ...grid(SPECIAL)];
    return mismatches(device, ofU("exp sinh cosh"), pairs, (exact, [u]) => relative(3e-7 * (2 + Math.abs(u)))(exact));
  },
  "sines keep their accuracy far from zero": (device) => {
    const pairs = [...within(4), ...within(1e4), ...grid(SPECIAL)];
    return mismatches(device, ofU("sin cos tan"), pairs, (exact) => 2e-7 * (1 + exact * exact));
  },
  "powers take negative bases with whole exponents": (device) => {
    const wholes = within(3).map(([u, v]): Pair => [u, Math.round(8 * v)]);
    const special = grid([0, 1, -1, 2, -3, 0.5, -2.5, 17, -18]);
    return mismatches(device, ["u^v", "u^3", "u^-2", "u^1.5"], [...wholes, ...within(3), ...special], relative(2e-5));
  },
  "logic, remainders and random() are exact": async (device) => {
    const texts = ["u < v", "u >= v", "u == v", "u != v", "u && v", "u || v", "!u", "u ? 1 : 2", "random()"];
    const finite = grid([0, 1, -1, 3, -3, 0.5, -2.5, 6, 7, 21, 41, 82, 100]);
    const logic = await mismatches(device, texts, grid(SPECIAL), () => 0);
    return [...logic, ...(await mismatches(device, ["mod(u, v)"], finite, () => 0))];
  },
  "what is not finite compiles, shows, and harms no other branch": (device) => {
    const texts = ["1/0", "0/0", "-1e300", "1e-300*u", "1/x", "x/y", "sqrt(x - 1)", "log(x)", "u/v", "1e30*(x + 1e30)"];
    const guarded = ["u > 0 ? sqrt(u) : 0", "u <= 0 ? 1 : log(u)", "v == 0 ? 0 : u/v"];
    return mismatches(device, [...texts, ...guarded], grid([0, 4, -2]), relative(1e-6));
  },
  "generated formulas agree": (device) => {
    const texts = fc.sample(formulas(true), { seed: 5, numRuns: 60 }).map(({ text }) => text.replace(/\b[xt]\b/g, "u"));
    return mismatches(device, texts, within(1), (exact) => 2e-5 * (1 + Math.abs(exact)));
  },
};
