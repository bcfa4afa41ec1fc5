/** Per instance: two ends in pixels, a premultiplied colour, the width, and the size of the target. */
export const STROKE_FLOATS = 11;

/** Round-ended segments with smooth edges. Each is a strip of four vertices. */
export const STROKE_SHADER = `
struct Point {
  @builtin(position) clip: vec4f,
  // Along the segment from its start, and across it.
  @location(0) offset: vec2f,
  // Its length, and half its width.
  @location(1) @interpolate(flat) size: vec2f,
  @location(2) @interpolate(flat) colour: vec4f,
}

@vertex
fn place(
  @builtin(vertex_index) index: u32,
  @location(0) ends: vec4f,
  @location(1) colour: vec4f,
  @location(2) widthAndTarget: vec3f,
) -> Point {
  let size = vec2f(distance(ends.xy, ends.zw), widthAndTarget.x / 2.0);
  let along = select(vec2f(1.0, 0.0), (ends.zw - ends.xy) / max(size.x, 1e-3), size.x > 1e-3);
  let reach = size.y + 1.0;
  let offset = vec2f(select(-reach, size.x + reach, index >= 2u), select(-reach, reach, index % 2u == 1u));
  let pixel = ends.xy + offset.x * along + offset.y * vec2f(-along.y, along.x);
  return Point(vec4f(vec2f(2.0, -2.0) * (pixel / widthAndTarget.yz - 0.5), 0.0, 1.0), offset, size, colour);
}

@fragment
fn shade(point: Point) -> @location(0) vec4f {
  let nearest = vec2f(clamp(point.offset.x, 0.0, point.size.x), 0.0);
  return point.colour * saturate(point.size.y + 0.5 - distance(point.offset, nearest));
}`;
