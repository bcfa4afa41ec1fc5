import { STAGE_TIMES, STAGE_WEIGHTS, tracingNeeds } from "../src/discretisation/tracing.ts";
import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { tableVector, velocityFunction } from "./parts/coefficients.ts";
import { layerAt } from "./parts/layers.ts";
import { MULTIPLE } from "./parts/patches.ts";
import { departureFields, departureIndex, fieldAt, places } from "./parts/places.ts";
import { gridVelocityFunction } from "./parts/velocity-grid.ts";
import { walk } from "./parts/walk.ts";
import { float, unroll, wgsl } from "./template.ts";

/**
 * Traces dY/dt = velocity back from each quadrature point by RK3 in physical space, over the span of term `job.z`.
 * One thread per point of a chunk. `departures` is by member, field (see `departureFields`), point within the layer
 * and layer.
 */
export function departurePoints(layout: Layout): Kernel {
  const { dimension, innerDimension, orders, tables, options, discretisation } = layout;
  const needs = tracingNeeds(discretisation);
  const fields = departureFields(layout);
  const width = discretisation.space.domain.physicalDimension;
  const store = (field: number, value: string): string =>
    `departures[${departureIndex(layout, field)}] = bitcast<u32>(${value});`;
  const storeVector = (field: number | undefined, name: string, count: number): string =>
    field === undefined ? "" : unroll(count, (c) => store(field + c, `${name}[${c}]`));
  const offset = (k: number): string =>
    k < dimension
      ? `real(${tables.reals(discretisation.patches[0].rules[k].offsets)}u + along[${k}] % ${orders[k]}u)`
      : "0";
  const trend = (g: number): string =>
    `fieldAt(place, member() * GROUPS + ${g}u, stage.trendVector, stage.trendFactor + stage.trendSlope * time, V())`;
  const vector = (entries: number[]): string => `vec3f(${entries.map(float).join(", ")})`;
  const body = wgsl`
${layerAt(layout)}
${places(layout)}
${walk(layout)}
${options.grid ? gridVelocityFunction(layout) : velocityFunction(layout)}
${needs.readsSpecies ? MULTIPLE + fieldAt(layout) : ""}
${needs.exits ? firstExit(layout) : ""}

fn isFinite(vector: vec3f) -> bool {
  return all((bitcast<vec3u>(vector) & vec3u(0x7fffffffu)) < vec3u(bitcast<u32>(LARGEST)));
}

fn trace(index: u32, within: u32) {
  let layer = layerAt(job.x + index);
  let along = layer.first + vec3u(within % ${orders[0]}u, ${innerDimension > 1 ? `within / ${orders[0]}u` : "0"}, 0);
  let point = pointNumber(layer.part, along);
  let arrival = beginWalk(Place(layer.part, layer.element, vec3f(${unroll(3, offset, ", ")})));
  let h = stage.span[job.z] / f32(stage.pieces[job.z]);
  var found = true;
  var goal = vec3f();
  var start = vec3f();
  var slopes = mat3x3f();
  for (var turn = 0u; turn < 3u * stage.pieces[job.z]; turn++) {
    let isStage = vec3f(vec3u(turn % 3u) == vec3u(0, 1, 2));
    let time = -h * (f32(turn / 3u) + dot(isStage, ${vector(STAGE_TIMES)}));
    var slope = velocity(${needs.readsSpecies ? layout.eachGroup(trend) : "Species()"}, arrival + goal, time, point);
#if ${needs.embedded}
    slope = project(slope);
#endif
    if (isStage.x > 0) { start = goal; slopes[0] = slope; } else if (isStage.y > 0) { slopes[1] = slope; } else { slopes[2] = slope; }
    goal = start - h * (slopes * (mat3x3f(${STAGE_WEIGHTS.map(vector).join(", ")}) * isStage));
    if (isStage.z > 0 || ${needs.embedded || needs.readsSpecies}) { found &= walkTo(goal); }
  }
  if (!found || loopsRanOut()) { raise(UNTRACEABLE, point, 0u); }

  ${store(0, "elementNumber(place)")}
  ${storeVector(1, "place.offset", dimension)}
  ${storeVector(fields.shift, "position", width)}
#if ${needs.exits}
  let gap = goal - position;
  let exit = firstExit(gap);
  ${storeVector(fields.gap, "gap", width)}
  ${store(fields.inside ?? 0, "exit.inside")}
  ${store(fields.exit ?? 0, "exit.point")}
#endif
}

${ENTRY}
  chosenMember = depth;
  if (index < job.y * ${layout.pointsPerLayer}u && !idle(depth * GROUPS)) { trace(index % job.y, index / job.y); }
}`;
  const source = options.grid && ({ velocities: !options.grid.texture ? "read" : width === 3 ? "3d" : "2d" } as const);
  return kernel(
    layout,
    "departure points",
    { tables: "read", state: "read", control: "read", report: "write", departures: "write", ...source },
    body,
  );
}

/** In a corner, the side that counts is the one that the characteristic crosses first. */
function firstExit(layout: Layout): string {
  const { dimension, orders, tables } = layout;
  const boundary = layout.discretisation.boundary!;
  return `struct Exit { point: u32, inside: f32 }

fn firstExit(gap: vec3f) -> Exit {
  var exit = Exit(NONE, 2);
  let orders = vec3u(${unroll(3, (k) => String(orders[k] ?? 1), ", ")});
  let counts = elementsOf(place.part) * orders;
  let nearest = min(place.element * orders + vec3u(place.offset * vec3f(orders)), counts - 1u);
  for (var side = 0u; (walls >> side) != 0u; side++) {
    var point = tables[${tables.wholes(boundary.firstPoints)}u + ${2 * dimension}u * place.part + side];
    if ((walls & (1u << side)) == 0u || point == NONE) { continue; }
    let across = vec3u(side >> 1u) == vec3u(0, 1, 2);
    let along = select(nearest, vec3u(), across);
    let count = select(counts, vec3u(1), across);
    point += along.x + count.x * (along.y + count.y * along.z);
    let normal = ${tableVector(layout, boundary.normal, "point")};
    let inside = dot(position, normal);
    let outside = dot(gap, normal);
    let share = select(1, inside / (inside + outside), inside > 0);
    if (outside > 0 && share < exit.inside) { exit = Exit(point, share); }
  }
  return exit;
}`;
}
