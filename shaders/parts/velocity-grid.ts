import type { Layout } from "../layout.ts";
import { float, unroll } from "../template.ts";

/** `fn velocity` for a grid that the host supplies: multilinear within it, and constant outside. */
export function gridVelocityFunction({ options, discretisation: { scaling } }: Layout): string {
  const { size, min, max, texture } = options.grid!;
  const vector = (entry: (c: number) => number, rest: number): string =>
    `vec3f(${unroll(3, (c) => float(c < size.length ? entry(c) : rest), ", ")})`;
  const fromBuffer = `let at = ${size.length}u * (node.x + ${size[0]}u * (node.y + ${size[1] ?? 1}u * node.z));
    let value = vec3f(${unroll(3, (c) => (c < size.length ? `velocities[at + ${c}u]` : "0"), ", ")});`;
  const fromTexture = `let value = textureLoad(velocities, node.${size.length === 3 ? "xyz" : "xy"}, 0).xyz * ${vector(() => 1, 0)};`;
  return `fn velocity(u: Species, x: vec3f, time: f32, point: u32) -> vec3f {
  let cells = ${vector((c) => size[c] - 1, 1)};
  let corner = ${vector((c) => (min[c] - scaling.origin[c]) / scaling.length, 0)};
  let along = cells * saturate((x - corner) * ${vector((c) => scaling.length / (max[c] - min[c]), 0)});
  let cell = min(floor(along), cells - 1);
  var sum = vec3f();
  for (var bits = 0u; bits < ${1 << size.length}u; bits++) {
    let upper = (vec3u(bits) >> vec3u(0, 1, 2)) & vec3u(1);
    let node = vec3u(cell) + upper;
    let shares = select(1 - (along - cell), along - cell, upper == vec3u(1));
    ${texture ? fromTexture : fromBuffer}
    sum += shares.x * shares.y * shares.z * value;
  }
  return sum * ${float(1 / scaling.length)};
}`;
}
