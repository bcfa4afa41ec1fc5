import { unroll, wgsl } from "../template.ts";

/** What the drawing shaders are specialised by. */
export interface SplineShape {
  degrees: number[];
  rational: boolean;
  /** Whether local functions share global numbers. */
  glued: boolean;
}

/** Per patch: its first local function, then per direction its first knot, knot spans and distinct functions. */
export const PATCH_WORDS = 10;

/** Cox-de Boor, written out. `span` counts from the first knot span within [0, 1]. */
function basisFunction(k: number, degree: number): string {
  const level = (j: number): string => `
  carried = 0.0;
  ${unroll(
    j,
    (a) => `share = values[${a}] / (knot${degree + a} - knot${degree + a - j});
  values[${a}] = carried + (knot${degree + a} - at) * share;
  carried = (at - knot${degree + a - j}) * share;`,
  )}
  values[${j}] = carried;`;
  return `
struct Basis${k} { span: u32, size: u32, values: array<f32, ${degree + 1}> }

fn basis${k}(part: u32, parameter: f32) -> Basis${k} {
  let at = saturate(parameter);
  let span = findSpan(part, ${k}u, ${degree}u, at);
  let first = words[${PATCH_WORDS}u * part + ${1 + 3 * k}u] + span + 1u;
  ${unroll(2 * degree, (i) => `let knot${i} = knots[first + ${i}u];`)}
  var values: array<f32, ${degree + 1}>;
  var carried: f32;
  var share: f32;
  values[0] = 1.0;
  ${unroll(degree, (j) => level(j + 1))}
  return Basis${k}(span, words[${PATCH_WORDS}u * part + ${3 + 3 * k}u], values);
}`;
}

/** The body of a function that sums `term`, which reads the local function `node`, against the B-splines. */
function tensorSum(degrees: number[], type: string, term: string): string {
  const loop = (k: number, index: string, factor: string): string => {
    const place = (a: string): string => `${index}(b${k}.span + ${a}) % b${k}.size`;
    if (k === 0) {
      const add = (a: number): string => `{
      let node = words[${PATCH_WORDS}u * part] + ${place(`${a}u`)};
      sum += (${factor}b0.values[${a}]) * ${term};
    }`;
      return unroll(degrees[0] + 1, add);
    }
    return `for (var a${k} = 0u; a${k} <= ${degrees[k]}u; a${k}++) {
    let row${k} = b${k - 1}.size * (${place(`a${k}`)});
    let factor${k} = ${factor}b${k}.values[a${k}];
    ${loop(k - 1, `row${k} + `, `factor${k} * `)}
  }`;
  };
  return `${unroll(degrees.length, (k) => `var b${k} = basis${k}(part, parameters[${k}]);`)}
  var sum = ${type}();
  ${loop(degrees.length - 1, "", "")}`;
}

/**
 * u = sum u_i w_i N_i / sum w_i N_i, and likewise the geometry, on the patch `part`. Bind group 0 holds:
 * `words`, a record for each patch and then the global numbers; `knots`; `nodes`, the control points and their weights;
 * the solver's `state`; and where in it the species lies.
 */
export function splineFunctions({ degrees, rational, glued }: SplineShape): string {
  return wgsl`
struct Source { first: u32, stride: u32, numbering: u32 }

@group(0) @binding(0) var<storage, read> words: array<u32>;
@group(0) @binding(1) var<storage, read> knots: array<f32>;
@group(0) @binding(2) var<storage, read> nodes: array<vec4f>;
@group(0) @binding(3) var<storage, read> state: array<f32>;
@group(0) @binding(4) var<uniform> source: Source;

fn spanCount(part: u32, direction: u32) -> u32 { return words[${PATCH_WORDS}u * part + 2u + 3u * direction]; }

fn spanEnds(part: u32, direction: u32, degree: u32, span: u32) -> vec2f {
  let first = words[${PATCH_WORDS}u * part + 1u + 3u * direction] + degree + span;
  return vec2f(knots[first], knots[first + 1u]);
}

fn findSpan(part: u32, direction: u32, degree: u32, at: f32) -> u32 {
  let first = words[${PATCH_WORDS}u * part + 1u + 3u * direction] + degree;
  var low = 0u;
  var high = spanCount(part, direction);
  // Most knots are evenly spaced, and then the first guess is right.
  let guess = min(u32(at * f32(high)), high - 1u);
  if (knots[first + guess] <= at && at < knots[first + guess + 1u]) { return guess; }
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (knots[first + middle] <= at) { low = middle; } else { high = middle; }
  }
  return low;
}
${unroll(degrees.length, (k) => basisFunction(k, degrees[k]))}

fn coefficient(node: u32) -> f32 {
  return state[source.first + source.stride * ${glued ? "words[source.numbering + node]" : "node"}];
}

fn fieldAt(part: u32, parameters: vec3f) -> f32 {
#if ${rational}
  ${tensorSum(degrees, "vec2f", "nodes[node].w * vec2f(coefficient(node), 1.0)")}
  return sum.x / sum.y;
#else
  ${tensorSum(degrees, "f32", "coefficient(node)")}
  return sum;
#endif
}

fn positionAt(part: u32, parameters: vec3f) -> vec3f {
  ${tensorSum(degrees, "vec4f", "nodes[node].w * vec4f(nodes[node].xyz, 1.0)")}
  return sum.xyz / sum.w;
}`;
}
