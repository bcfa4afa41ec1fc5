/** Numbers per corner: x and y in pixels, nearness to the viewer in pixels, brightness, and three parameters. */
export const CORNER = 7;

export interface Triangles {
  corners: Float64Array;
  /** Per triangle: which smooth piece of the domain it belongs to. */
  sheets: Int32Array;
}

/**
 * What is seen in each pixel. A pixel within one sheet is a single fragment, and one on an edge has a fragment for each
 * of its samples. So a field is evaluated about once a pixel, and yet edges are smooth.
 */
export interface Fragments {
  count: number;
  /** Increasing. */
  pixels: Int32Array;
  sheets: Int32Array;
  /** The part of the pixel that each covers. */
  shares: Float32Array;
  brightness: Float32Array;
  /** Three per fragment. */
  parameters: Float32Array;
  /** Per pixel: the nearness of the farthest surface that shows in it, or minus infinity if none does. */
  farthest: Float32Array;
}

/** Output rows sampled at once, which bounds the memory that a large picture needs. */
const BAND = 32;
const SAMPLES = 3;
/** In pixels. A larger step in depth within one pixel is an edge, where a sheet passes in front of itself. */
const DEPTH_STEP = 6;

/** Keeps the nearest triangle at each sample of the band that starts at sample row `top`. */
function scan(
  corners: Float64Array,
  triangle: number,
  top: number,
  width: number,
  nearest: Float32Array,
  seen: Int32Array,
) {
  const a = 3 * CORNER * triangle;
  const x0 = corners[a] * SAMPLES - 0.5;
  const y0 = corners[a + 1] * SAMPLES - 0.5 - top;
  const x1 = (corners[a + CORNER] - corners[a]) * SAMPLES;
  const y1 = (corners[a + CORNER + 1] - corners[a + 1]) * SAMPLES;
  const x2 = (corners[a + 2 * CORNER] - corners[a]) * SAMPLES;
  const y2 = (corners[a + 2 * CORNER + 1] - corners[a + 1]) * SAMPLES;
  const area = x1 * y2 - x2 * y1;
  if (!(Math.abs(area) > 1e-9)) return;
  const z1 = corners[a + CORNER + 2] - corners[a + 2];
  const z2 = corners[a + 2 * CORNER + 2] - corners[a + 2];
  const slopeX = (z1 * y2 - z2 * y1) / area;
  const slopeY = (z2 * x1 - z1 * x2) / area;
  // Neighbours overlap by this much of a sample, so that rounding opens no cracks.
  const slack = 1e-3;
  const low = Math.min(0, y1, y2);
  const high = Math.max(0, y1, y2);
  const last = Math.min(BAND * SAMPLES - 1, y0 + high + slack);
  for (let row = Math.max(0, Math.ceil(y0 + low - slack)); row <= last; row++) {
    const y = Math.max(low, Math.min(high, row - y0));
    let from = Infinity;
    let to = -Infinity;
    for (let edge = 0; edge < 3; edge++) {
      const xa = edge === 2 ? x1 : 0;
      const ya = edge === 2 ? y1 : 0;
      const xb = edge === 0 ? x1 : x2;
      const yb = edge === 0 ? y1 : y2;
      if (ya === yb || (y - ya) * (y - yb) > 0) continue;
      const x = xa + ((xb - xa) * (y - ya)) / (yb - ya);
      if (x < from) from = x;
      if (x > to) to = x;
    }
    const end = Math.min(width - 1, x0 + to + slack);
    const base = corners[a + 2] + slopeY * y - slopeX * x0;
    for (let column = Math.max(0, Math.ceil(x0 + from - slack)); column <= end; column++) {
      const sample = row * width + column;
      const z = base + slopeX * column;
      if (z <= nearest[sample]) continue;
      nearest[sample] = z;
      seen[sample] = triangle;
    }
  }
}

function grown<T extends Int32Array | Float32Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.ceil(array.length / 2) * 3);
  larger.set(array);
  return larger;
}

function addFragment(
  out: Fragments,
  { corners, sheets }: Triangles,
  triangle: number,
  pixel: number,
  x: number,
  y: number,
  share: number,
) {
  const n = out.count++;
  if (n === out.pixels.length) {
    [out.pixels, out.sheets] = [grown(out.pixels), grown(out.sheets)];
    [out.shares, out.brightness] = [grown(out.shares), grown(out.brightness)];
  }
  if (3 * n + 3 > out.parameters.length) out.parameters = grown(out.parameters);
  const a = 3 * CORNER * triangle;
  const b = a + CORNER;
  const c = b + CORNER;
  const area =
    (corners[b] - corners[a]) * (corners[c + 1] - corners[a + 1]) -
    (corners[c] - corners[a]) * (corners[b + 1] - corners[a + 1]);
  let s = Math.max(
    0,
    ((x - corners[a]) * (corners[c + 1] - corners[a + 1]) - (corners[c] - corners[a]) * (y - corners[a + 1])) / area,
  );
  let t = Math.max(
    0,
    ((corners[b] - corners[a]) * (y - corners[a + 1]) - (x - corners[a]) * (corners[b + 1] - corners[a + 1])) / area,
  );
  if (s + t > 1) t = 1 - (s /= s + t);
  const r = 1 - s - t;
  out.pixels[n] = pixel;
  out.sheets[n] = sheets[triangle];
  out.shares[n] = share;
  out.brightness[n] = r * corners[a + 3] + s * corners[b + 3] + t * corners[c + 3];
  for (let k = 4; k < CORNER; k++)
    out.parameters[3 * n + k - 4] = r * corners[a + k] + s * corners[b + k] + t * corners[c + k];
}

function sortIntoBands(corners: Float64Array, height: number): number[][] {
  const bands = Array.from({ length: Math.ceil(height / BAND) }, (): number[] => []);
  for (let triangle = 0, a = 1; a < corners.length; triangle++, a += 3 * CORNER) {
    const first = Math.floor(Math.min(corners[a], corners[a + CORNER], corners[a + 2 * CORNER]) / BAND);
    const last = Math.min(bands.length - 1, Math.max(corners[a], corners[a + CORNER], corners[a + 2 * CORNER]) / BAND);
    for (let band = Math.max(0, first); band <= last; band++) bands[band].push(triangle);
  }
  return bands;
}

export function rasterise(triangles: Triangles, width: number, height: number): Fragments {
  const capacity = Math.ceil(0.7 * width * height);
  const out: Fragments = {
    count: 0,
    pixels: new Int32Array(capacity),
    sheets: new Int32Array(capacity),
    shares: new Float32Array(capacity),
    brightness: new Float32Array(capacity),
    parameters: new Float32Array(3 * capacity),
    farthest: new Float32Array(width * height).fill(-Infinity),
  };
  const stride = width * SAMPLES;
  const nearest = new Float32Array(stride * BAND * SAMPLES);
  const seen = new Int32Array(nearest.length);
  sortIntoBands(triangles.corners, height).forEach((members, band) => {
    if (members.length === 0) return;
    nearest.fill(-Infinity);
    seen.fill(-1);
    for (const triangle of members) scan(triangles.corners, triangle, band * BAND * SAMPLES, stride, nearest, seen);
    for (let y = band * BAND; y < Math.min(height, (band + 1) * BAND); y++)
      resolveRow(out, triangles, y, width, nearest, seen);
  });
  return out;
}

function resolveRow(
  out: Fragments,
  triangles: Triangles,
  y: number,
  width: number,
  nearest: Float32Array,
  seen: Int32Array,
) {
  const { sheets } = triangles;
  const stride = width * SAMPLES;
  for (let x = 0; x < width; x++) {
    const origin = (y % BAND) * SAMPLES * stride + x * SAMPLES;
    const centre = origin + (SAMPLES >> 1) * (stride + 1);
    const sheet = seen[centre] < 0 ? -1 : sheets[seen[centre]];
    let farthest = Infinity;
    let alike = true;
    for (let j = 0; j < SAMPLES; j++) {
      for (let sample = origin + j * stride, i = 0; i < SAMPLES; i++, sample++) {
        if ((seen[sample] < 0 ? -1 : sheets[seen[sample]]) !== sheet) alike = false;
        if (seen[sample] >= 0 && nearest[sample] < farthest) farthest = nearest[sample];
      }
    }
    if (alike && sheet < 0) continue;
    const pixel = y * width + x;
    out.farthest[pixel] = farthest;
    if (alike && nearest[centre] - farthest < DEPTH_STEP) {
      addFragment(out, triangles, seen[centre], pixel, x + 0.5, y + 0.5, 1);
      continue;
    }
    for (let j = 0; j < SAMPLES; j++) {
      for (let i = 0; i < SAMPLES; i++) {
        const triangle = seen[origin + j * stride + i];
        if (triangle >= 0)
          addFragment(
            out,
            triangles,
            triangle,
            pixel,
            x + (i + 0.5) / SAMPLES,
            y + (j + 0.5) / SAMPLES,
            1 / SAMPLES ** 2,
          );
      }
    }
  }
}
