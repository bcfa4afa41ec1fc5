import { unroll } from "../template.ts";
import { type SplineShape, splineFunctions } from "./spline.ts";

export const EXTREMES_WORKGROUP = 64;

/** Floats as unsigned integers of the same order, so that atomics can compare them. */
export const ORDERED_BITS = `
fn toOrdered(value: f32) -> u32 {
  let bits = bitcast<u32>(value);
  return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

fn fromOrdered(bits: u32) -> f32 { return bitcast<f32>(select(~bits, bits & 0x7fffffffu, bits >= 0x80000000u)); }`;

export function fromOrdered(bits: number): number {
  return new Float32Array(Uint32Array.of(bits >= 2 ** 31 ? bits - 2 ** 31 : ~bits).buffer)[0];
}

/**
 * extremes = (max -u, max u), as ordered bits, over `density` points per knot span and direction. It must start at 0.
 * The second dimension of the dispatch is the patch.
 */
export function extremesKernel(shape: SplineShape, density: number): string {
  const { degrees } = shape;
  const place = (k: number): string => `{
      let along = rest % counts[${k}];
      let span = min(along / ${density}u, spanCount(part, ${k}u) - 1u);
      let ends = spanEnds(part, ${k}u, ${degrees[k]}u, span);
      parameters[${k}] = mix(ends.x, ends.y, f32(along - ${density}u * span) / ${density}.0);
      rest /= counts[${k}];
    }`;
  return `${splineFunctions(shape)}
${ORDERED_BITS}

@group(1) @binding(0) var<storage, read_write> extremes: array<atomic<u32>, 2>;

@compute @workgroup_size(${EXTREMES_WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let part = id.y;
  let counts = vec3u(${unroll(3, (k) => (k < degrees.length ? `${density}u * spanCount(part, ${k}u) + 1u` : "1u"), ", ")});
  var found = vec2u();
  for (var point = id.x; point < counts.x * counts.y * counts.z; point += ${EXTREMES_WORKGROUP}u * groups.x) {
    var rest = point;
    var parameters = vec3f();
    ${unroll(degrees.length, place)}
    let value = fieldAt(part, parameters);
    found = max(found, vec2u(toOrdered(-value), toOrdered(value)));
  }
  ${unroll(2, (i) => `if (found[${i}] > atomicLoad(&extremes[${i}])) { atomicMax(&extremes[${i}], found[${i}]); }`)}
}`;
}
