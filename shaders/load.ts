import { ENTRY, kernel, type Bindings, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { ratesFunction } from "./parts/coefficients.ts";
import { inflow } from "./parts/inflow.ts";
import { layerAt, PointReader } from "./parts/layers.ts";
import { MULTIPLE } from "./parts/patches.ts";
import { departureFields, departureIndex, fieldAt, places } from "./parts/places.ts";
import { reactionFlow } from "./parts/reaction-flow.ts";
import {
  firstCoefficient,
  layerFunctions,
  sampled,
  sumFactorisedLayer,
  tested,
  type Channel,
} from "./parts/sum-factorisation.ts";
import { unroll, wgsl } from "./template.ts";

/**
 * The right-hand side of a stage, in increment form:
 *
 *     load_i = sum over points of  weight R_i  sum over terms of  c (v(Y) - u(x) + reaction increment) + rate f(v(Y)).
 *
 * One thread per layer of a chunk, with all species of a member. It leaves `layerSums` for `prepareSolve`.
 */
export function load(layout: Layout): Kernel {
  const { groups, options, discretisation } = layout;
  const { advects } = discretisation.physics;
  const each = (value: (g: number) => string): string => layout.eachGroup(value);
  const reader = new PointReader(layout);
  const { twoOffsets } = options.mode;
  // A term with no offset has the factor 0 and the vector 0.
  const offsets: Channel[] = twoOffsets
    ? [0, 1].map((t) => ({ name: `offset${t}_`, coefficient: () => `state[stage.vector[${t}] + at]` }))
    : [{ name: "offset0_", coefficient: () => "state[max(stage.vector[0], stage.vector[1]) + at]" }];
  const offset = (g: number): string =>
    twoOffsets ? `select(${sampled("offset0_", g)}, ${sampled("offset1_", g)}, t == 1u)` : sampled("offset0_", g);
  const channels: Channel[] = [
    { name: "u", coefficient: (g) => `state[at] - datum[${g}]` },
    ...(advects ? [] : offsets),
  ];
  const addTerm = wgsl`
#if ${advects}
    let level = departedLevel(t, index, within, layer, along, x, datum, here);
#else
    let offset = ${each((g) => `stage.factor[t] * inverse * ${offset(g)}`)};
    let level = Level(offset, Species(), stage.start[t], x, vec3f());
#endif
    let term = reacted(t, level, ${each((g) => `datum[${g}] + (here[${g}] + level.offset[${g}])`)}, point);
    ${unroll(groups, (g) => `total[${g}] += select(V(), term[${g}], t < stage.terms);`)}`;
  const atPoint = `
    let inverse = ${reader.inverseWeight};
    let x = ${reader.position};
    let point = pointNumber(part, along);
    let here = ${each((g) => `inverse * ${sampled("u", g)}`)};
    var total = Species();
    ${layout.light ? unroll(2, (t) => `{ const t = ${t}u; ${addTerm} }`) : `for (var t = 0u; t < stage.terms; t++) { ${addTerm} }`}
    let weight = ${reader.weight};
    ${unroll(groups, (g) => `let ${tested(g)} = weight * total[${g}];`)}`;
  const exits = advects && discretisation.boundary !== undefined;
  const body = wgsl`
${layerAt(layout)}
${MULTIPLE}
${ratesFunction(layout)}

// A term's level less u(x). Species with a 1 in held entered through a Dirichlet side at the time crossing.
// At the time s the path is at x + s velocity.
struct Level { offset: Species, held: Species, crossing: f32, x: vec3f, velocity: vec3f }
${advects ? departedLevel(layout) : ""}

#if ${options.mode.integrated}
${reactionFlow(layout)}

fn reacted(t: u32, level: Level, value: Species, point: u32) -> Species {
  let end = stage.start[t] + stage.duration[t];
  let split = clamp(level.crossing, stage.start[t], end);
  var increment = Species();
  for (var leg = ${exits ? "u32(split <= stage.start[t])" : "1u"}; leg < 2u; leg++) {
    let first = leg == 0u;
    let time = select(split, stage.start[t], first);
    let held = ${each((g) => `f32(first) * level.held[${g}]`)};
    let path = Path(time, select(end, split, first) - time, level.x + time * level.velocity, level.velocity, held, point);
    if (path.duration > 0) { increment = flow(path, value, increment); }
  }
  return ${each((g) => `stage.weight[t] * (level.offset[${g}] + increment[${g}])`)};
}
#else
fn reacted(t: u32, level: Level, value: Species, point: u32) -> Species {
  let f = rates(value, level.x + level.crossing * level.velocity, level.crossing, point);
  // A value that enters late is carried back to the level's time, so that it reacts only from its entry.
  let lag = stage.weight[t] * (level.crossing - stage.start[t]);
  return ${each((g) => `stage.weight[t] * level.offset[${g}] + (stage.rate[t] - lag * level.held[${g}]) * f[${g}]`)};
}
#endif

${ENTRY}
  chosenMember = depth;
  if (index >= job.y || idle(depth * GROUPS)) { return; }
  let layer = layerAt(job.x + index);
  ${layerFunctions(layout)}
  let datumAt = ${firstCoefficient(layout)};
  let datum = ${each((g) => `state[datumAt + ${g}u * DOFS]`)};
  ${options.mode.integrated ? "prepareFlow();" : ""}
  ${sumFactorisedLayer(layout, channels, { unrolled: layout.light }, atPoint)}
  if (loopsRanOut()) { raise(STIFF, pointNumber(part, layer.first), 0u); }
}`;
  const bindings: Bindings = {
    ...{ tables: "read", state: "read", control: "read", report: "write", layerSums: "write" },
    ...(!discretisation.space.domain.box && { points: "read" }),
    ...(advects && { firstDepartures: "read", secondDepartures: "read" }),
  };
  return kernel(layout, "load", bindings, body);
}

/** `fn departedLevel`: a term's level at its departure point, or for a term with no span at the point itself. */
function departedLevel(layout: Layout): string {
  const { dimension, orders, tables, discretisation } = layout;
  const fields = departureFields(layout);
  const word = (field: number): string => `departed(t, ${departureIndex(layout, field)})`;
  const vector = (first: number | undefined, count: number): string =>
    `vec3f(${unroll(3, (c) => (first !== undefined && c < count ? `bitcast<f32>(${word(first + c)})` : "0"), ", ")})`;
  const width = discretisation.space.domain.physicalDimension;
  const ownOffset = (k: number): string =>
    k < dimension
      ? `real(${tables.reals(discretisation.patches[0].rules[k].offsets)}u + along[${k}] % ${orders[k]}u)`
      : "0";
  const field = (g: number): string =>
    `fieldAt(place, member() * GROUPS + ${g}u, stage.vector[t], stage.factor[t], datum[${g}])`;
  return wgsl`
${places(layout)}
${fieldAt(layout)}
${discretisation.boundary ? inflow(layout) : ""}

fn departed(t: u32, at: u32) -> u32 {
  if (t == 0u) { return firstDepartures[at]; }
  return secondDepartures[at];
}

fn departedLevel(t: u32, index: u32, within: u32, layer: Layer, along: vec3u, x: vec3f, datum: Species, here: Species) -> Level {
  let span = stage.span[t];
  var place: Place;
  var reach = vec3f();
  if (span > 0) {
    place = placeIn(${word(0)}, ${vector(1, dimension)});
    reach = ${vector(fields.shift, width)};
  } else {
    place = Place(layer.part, layer.element, vec3f(${unroll(3, ownOffset, ", ")}));
  }
  var level = Level(${layout.eachGroup((g) => `${field(g)} - here[${g}]`)}, Species(), stage.start[t], x, vec3f());
#if ${discretisation.boundary}
  if (span > 0) {
    let exit = ${word(fields.exit ?? 0)};
    if (exit != NONE) {
      let gap = ${vector(fields.gap, width)};
      let u = ${layout.eachGroup((g) => `datum[${g}] + here[${g}]`)};
      enter(&level, u, exit, span, bitcast<f32>(${word(fields.inside ?? 0)}), reach, gap);
      reach += gap;
    }
  }
#endif
#if ${layout.options.mode.moving}
  level.velocity = -reach / span;
#else
  level.x += reach;
#endif
  return level;
}`;
}
