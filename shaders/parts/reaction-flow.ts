import { SUBSTEP } from "../../src/discretisation/substeps.ts";
import { LIMITS } from "../../src/limits.ts";
import type { Layout } from "../layout.ts";
import { float, unroll, wgsl } from "../template.ts";

/**
 * `fn flow`: RK4 on du/dt = rates(u) along a straight path, for the increment d over a base value, so that f32 loses
 * nothing of a small change. Species with a 1 in `held` stay as they are. Returns the new increment, and raises STIFF
 * if the sub-steps run out.
 */
export function reactionFlow(layout: Layout): string {
  const { groups, species } = layout;
  const { substeps, tolerance } = layout.options.mode;
  const each = (value: (g: number) => string): string => layout.eachGroup(value);
  const slope = (elapsed: string, increment: (g: number) => string): string =>
    `slope(path, ${each((g) => `base[${g}] + (${increment(g)})`)}, ${elapsed})`;
  const rk4 = `
    let k2 = ${slope("done + h / 2", (g) => `d[${g}] + h / 2 * k1[${g}]`)};
    let k3 = ${slope("done + h / 2", (g) => `d[${g}] + h / 2 * k2[${g}]`)};
    let k4 = ${slope("done + h", (g) => `d[${g}] + h * k3[${g}]`)};
    let next = ${each((g) => `d[${g}] + h / 6 * (k1[${g}] + 2 * (k2[${g}] + k3[${g}]) + k4[${g}])`)};`;
  const largest = (name: string): string =>
    unroll(species, (s) => `max(${layout.lane(name, s)}, `, "") + "0" + ")".repeat(species);
  return wgsl`
struct Path { time: f32, duration: f32, x: vec3f, velocity: vec3f, held: Species, point: u32 }

fn slope(path: Path, u: Species, elapsed: f32) -> Species {
  let f = rates(u, path.x + elapsed * path.velocity, path.time + elapsed, path.point);
  return ${each((g) => `select(f[${g}], V(), path.held[${g}] > V())`)};
}

var<private> floors: Species;

fn prepareFlow() {
  let magnitudes = ${each((g) => `narrow(control.slabs[member() * GROUPS + ${g}u].magnitude)`)};
  let least = V(${SUBSTEP.crossShare} * ${largest("magnitudes")});
  floors = ${each((g) => `${SUBSTEP.floorShare} * max(magnitudes[${g}], least) + 1e-30`)};
}

fn allowed(size: V, change: V) -> V {
  return min(${float(tolerance)} * size, ${SUBSTEP.ofChange} * change + ${SUBSTEP.noise.f32} * size);
}

fn flow(path: Path, base: Species, increment: Species) -> Species {
  var d = increment;
#if ${substeps !== undefined}
  let h = path.duration / ${substeps};
  for (var n = 0u; n < ${substeps}u; n++) {
    let done = f32(n) * h;
    let k1 = ${slope("done", (g) => `d[${g}]`)};
    ${rk4}
    d = next;
  }
  return d;
#else
  var k1 = ${slope("0", (g) => `d[${g}]`)};
  if (${unroll(groups, (g) => `any(bounded(k1[${g}]) >= V(LARGEST))`, " || ")}) {
    return ${each((g) => `select(V(), bitcast<V>(Bits(0x7fc00000u | stage.zero)), bounded(k1[${g}]) >= V(LARGEST))`)};
  }
  var done = 0.0;
  var h = path.duration;
  var worst = 0u;
  for (var n = 0u; n < ${LIMITS.reactionSubsteps}u; n++) {
    let last = h >= path.duration - done;
    h = select(h, path.duration - done, last);
    ${rk4}
    let k5 = ${slope("done + h", (g) => `next[${g}]`)};
    let sizes = ${each((g) => `bounded(base[${g}] + next[${g}])`)};
    let misses = ${each((g) => `bounded(h / 6 * (k4[${g}] - k5[${g}]))`)};
    let errors = ${each(
      (
        g,
      ) => `select(bounded(misses[${g}] / allowed(sizes[${g}] + floors[${g}], h * max(bounded(k1[${g}]), bounded(k2[${g}])))), V(LARGEST),
        max(sizes[${g}], misses[${g}]) >= V(LARGEST))`,
    )};
    let error = ${largest("errors")};
    if (error <= 1) {
      if (last) { return next; }
      d = next;
      k1 = k5;
      done += h;
    }
    ${unroll(species, (s) => `worst = select(worst, ${s}u, ${layout.lane("errors", s)} == error);`)}
    h *= clamp(${SUBSTEP.safety} * inverseSqrt(sqrt(max(error, 1e-8))), ${SUBSTEP.shrinkLimit}, ${SUBSTEP.growthLimit});
  }
  raise(STIFF, path.point, worst);
  return d;
#endif
}`;
}
