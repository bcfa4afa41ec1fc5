import type { Vector } from "../../src/picture/camera.ts";
import { ROUNDING } from "../../src/picture/field.ts";
import { GLINT, LIGHT } from "../../src/picture/scene.ts";
import { float, unroll, wgsl } from "../template.ts";
import { ORDERED_BITS } from "./extremes.ts";
import { type SplineShape, splineFunctions } from "./spline.ts";

/** A corner has a position, a normal and parameters. A triangle has three corners, and then its patch. */
export const CORNER_FLOATS = 9;
export const TRIANGLE_FLOATS = 3 * CORNER_FLOATS + 1;

/** How a field is shown on an interval: the room above and below its curve, and the opacity under and over it. */
export const GRAPH = { margin: 0.06, under: 0.4, over: 0.06, lineWidth: 3 };
export const MESH_OPACITY = 0.5;

const vector = (entries: Vector): string => `vec3f(${entries.map(float).join(", ")})`;

/**
 * An instance is one triangle, cut into `pieces`² smaller ones whose corners are put on the exact geometry. Rows of
 * `frame` map a position to clip space.
 */
const VERTEX_STAGE = `
struct Frame {
  across: vec4f,
  down: vec4f,
  depth: vec4f,
  right: vec3f,
  pieces: u32,
  up: vec3f,
  shaded: u32,
  toward: vec3f,
  hairline: f32,
  meshColour: vec4f,
  range: vec2f,
  // 0: as given; 1: the field's extremes; 2: the same, made even about 0.
  rangeMode: u32,
}

struct Triangle {
  ${unroll(3, (i) => ["position", "normal", "parameters"].map((name, j) => `@location(${3 * i + j}) ${name}${i}: vec3f,`).join("\n"))}
  @location(9) part: f32,
}

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) normal: vec3f,
  @location(1) parameters: vec3f,
  @location(2) @interpolate(flat) part: u32,
}

@group(1) @binding(0) var<uniform> frame: Frame;

fn toClip(position: vec3f) -> vec4f {
  let point = vec4f(position, 1.0);
  return vec4f(dot(point, frame.across), dot(point, frame.down), dot(point, frame.depth), 1.0);
}

@vertex
fn place(@builtin(vertex_index) index: u32, triangle: Triangle) -> Point {
  // A square of cells, whose half beyond the diagonal is folded back to fill the gaps between the others.
  let pieces = frame.pieces;
  let cell = vec2u(index / 3u % pieces, index / 3u / pieces);
  var node = cell + vec2u(u32(index % 3u == 1u), u32(index % 3u == 2u));
  if (cell.x + cell.y >= pieces) { node = vec2u(pieces) - node; }
  let shares = vec3f(vec3u(pieces - node.x - node.y, node)) / f32(pieces);
  let parameters = mat3x3f(triangle.parameters0, triangle.parameters1, triangle.parameters2) * shares;
  let normal = mat3x3f(triangle.normal0, triangle.normal1, triangle.normal2) * shares;
  var position = mat3x3f(triangle.position0, triangle.position1, triangle.position2) * shares;

  let a = toClip(triangle.position0).xy;
  let b = toClip(triangle.position1).xy;
  let c = toClip(triangle.position2).xy;
  let inSight = all(max(a, max(b, c)) > vec2f(-1.5)) && all(min(a, min(b, c)) < vec2f(1.5));
  if (pieces > 1u && inSight) { position = positionAt(u32(triangle.part), parameters); }
  let turned = vec3f(dot(normal, frame.right), dot(normal, frame.up), dot(normal, frame.toward));
  return Point(toClip(position), turned, parameters, u32(triangle.part));
}`;

/** Colours each pixel by the field's value there. The output's alpha is premultiplied. */
export function surfaceShader(shape: SplineShape, graph: boolean): string {
  const { degrees } = shape;
  return wgsl`${splineFunctions(shape)}
${ORDERED_BITS}
${VERTEX_STAGE}

@group(1) @binding(1) var<storage, read> extremes: array<u32, 2>;
@group(1) @binding(2) var colours: texture_2d<f32>;

fn colourRange() -> vec2f {
  if (frame.rangeMode == 0u) { return frame.range; }
  let ends = vec2f(-fromOrdered(extremes[0]), fromOrdered(extremes[1]));
  let size = max(-ends.x, ends.y);
  if (ends.y - ends.x <= ${float(ROUNDING)} * size) { return ends + vec2f(-1.0, 1.0) * select(1.0, size / 10.0, size > 0.0); }
  return select(ends, vec2f(-size, size), frame.rangeMode == 2u && ends.x < 0.0 && ends.y > 0.0);
}

fn colourAt(fraction: f32) -> vec3f {
  let at = 255.0 * saturate(fraction);
  let entry = min(u32(at), 254u);
  return mix(textureLoad(colours, vec2u(entry, 0u), 0).rgb, textureLoad(colours, vec2u(entry + 1u, 0u), 0).rgb, at - f32(entry));
}

// Lines fade where they would merge, and where the parameter is constant, as on a face of a volume.
fn meshLine(part: u32, direction: u32, degree: u32, at: f32, perPixel: f32) -> f32 {
  if (perPixel < 2e-7) { return 0.0; }
  let ends = spanEnds(part, direction, degree, findSpan(part, direction, degree, saturate(at)));
  let pixels = min(at - ends.x, ends.y - at) / perPixel;
  return saturate(0.5 * frame.hairline + 0.5 - pixels) * saturate((ends.y - ends.x) / (perPixel * frame.hairline) / 4.0 - 0.4);
}

fn lit(colour: vec3f, direction: vec3f) -> vec3f {
  let normal = direction * select(1.0, -1.0, direction.z < 0.0) / max(length(direction), 1e-20);
  let glint = pow(max(dot(normal, ${vector(GLINT)}), 1e-3), 60.0);
  let brightness = 0.6 + 0.42 * max(0.0, dot(normal, ${vector(LIGHT)})) + 0.1 * glint;
  return mix(colour * min(brightness, 1.0), vec3f(1.0), max(brightness - 1.0, 0.0));
}

@fragment
fn shade(point: Point) -> @location(0) vec4f {
  let across = dpdx(point.parameters);
  let down = dpdy(point.parameters);
  let perPixel = sqrt(across * across + down * down);
  let ends = colourRange();
  let fraction = (fieldAt(point.part, point.parameters) - ends.x) / (ends.y - ends.x);
  var colour = vec4f(colourAt(fraction), 1.0);
#if ${graph}
  let above = point.parameters.y - mix(${float(GRAPH.margin)}, ${float(1 - GRAPH.margin)}, fraction);
  // Not dpdx(above): some drivers read no buffers for the pixels beyond a triangle's edge.
  let next = (fieldAt(point.part, point.parameters + across) - ends.x) / (ends.y - ends.x);
  let pixels = abs(above) / length(vec2f(${float(1 - 2 * GRAPH.margin)} * (next - fraction), down.y));
  let fill = select(vec4f(0.5, 0.5, 0.5, 1.0) * ${float(GRAPH.over)}, colour * ${float(GRAPH.under)}, above < 0.0);
  let stroke = vec4f(mix(colour.rgb, vec3f(1.0), 0.15), 1.0);
  colour = mix(fill, stroke, saturate(${float(GRAPH.lineWidth / 2)} * frame.hairline + 0.5 - pixels));
#endif
  if (frame.meshColour.a > 0.0) {
    var cover = 0.0;
    ${unroll(degrees.length, (k) => `cover = max(cover, meshLine(point.part, ${k}u, ${degrees[k]}u, point.parameters[${k}], perPixel[${k}]));`)}
    colour = mix(colour, frame.meshColour, ${float(MESH_OPACITY)} * cover);
  }
  if (frame.shaded != 0u) { return vec4f(lit(colour.rgb, point.normal), 1.0); }
  return colour;
}`;
}

/**
 * Writes (u, 0, 0, 1) wherever a planar domain is. The rasteriser moves corners by a part of a texel, so a Newton step
 * takes the parameters to the texel's true centre.
 */
export function valueShader(shape: SplineShape, width: number, height: number): string {
  return `${splineFunctions(shape)}
${VERTEX_STAGE}

fn clipAt(part: u32, parameters: vec2f) -> vec2f { return toClip(positionAt(part, vec3f(parameters, 0.0))).xy; }

@fragment
fn shade(point: Point) -> @location(0) vec4f {
  let start = saturate(point.parameters.xy);
  let nudge = select(vec2f(1e-3), vec2f(-1e-3), start > vec2f(0.5));
  let here = clipAt(point.part, start);
  let first = (clipAt(point.part, start + vec2f(nudge.x, 0.0)) - here) / nudge.x;
  let second = (clipAt(point.part, start + vec2f(0.0, nudge.y)) - here) / nudge.y;
  let miss = vec2f(2.0, -2.0) * (point.clip.xy / vec2f(${float(width)}, ${float(height)}) - 0.5) - here;
  let scaled = vec2f(determinant(mat2x2f(miss, second)), determinant(mat2x2f(first, miss)));
  let area = determinant(mat2x2f(first, second));
  // At a singular corner the step is no guide.
  var parameters = start;
  if (length(scaled) < 0.05 * abs(area)) { parameters += scaled / area; }
  return vec4f(fieldAt(point.part, vec3f(parameters, 0.0)), 0.0, 0.0, 1.0);
}`;
}
