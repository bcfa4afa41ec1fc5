import { GRAPH, MESH_OPACITY } from "../../shaders/render/surface.ts";
import { InputError } from "../../src/errors.ts";
import { subdivide } from "../../src/field/grid.ts";
import type { PatchField } from "../../src/field/patch-field.ts";
import { Canvas, type Colour, type Picture } from "../../src/picture/canvas.ts";
import { colourTable } from "../../src/picture/colours.ts";
import type { Simulation } from "../api.ts";
import { CpuPixels, saturate } from "./cpu-pixels.ts";
import { type AnyCanvas, colourRange, type Frame, type Painter } from "./painter.ts";

type Bytes = Uint8ClampedArray<ArrayBuffer>;

/** Samples per element and direction in the search for the ends of the colour map, by dimension. */
const DENSITIES = [8, 3, 2];

function sampledExtremes(fields: PatchField[]): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const field of fields) {
    const values = field.onGrid(field.axes.map(({ breaks }) => subdivide(breaks, DENSITIES[field.axes.length - 1])));
    for (let i = 0; i < values.length; i++) {
      if (values[i] < least) least = values[i];
      if (values[i] > most) most = values[i];
    }
  }
  return [least, most];
}

/** Per fragment of a graph: how far above the curve it is, in pixels at right angles to the curve. */
function heightsAboveCurve({ fragments, viewport }: CpuPixels, fractions: Float64Array): Float64Array {
  const { count, pixels, parameters } = fragments;
  const height = 2 * viewport.hull.reach[1] * viewport.scale;
  const levelOf = (i: number): number => height * (GRAPH.margin + (1 - 2 * GRAPH.margin) * fractions[i]);
  return new Float64Array(count).map((_, i) => {
    const slope = pixels[i + 1] === pixels[i] + 1 ? levelOf(i + 1) - levelOf(i) : 0;
    return (height * parameters[3 * i + 1] - levelOf(i)) / Math.sqrt(1 + slope * slope);
  });
}

/** Writes each pixel's colour, not premultiplied, as the surface shader would. */
function shade(data: Bytes, view: CpuPixels, fractions: Float64Array, { colourMap, mesh, viewport }: Frame): void {
  const { count, pixels, shares, brightness } = view.fragments;
  const table = colourTable(colourMap);
  const cover = mesh ? view.meshCover : undefined;
  const above = viewport.hull.isGraph ? heightsAboveCurve(view, fractions) : undefined;
  const ink = colourMap === "diverging" ? 0 : 255;
  const sum = new Float64Array(4);
  for (let i = 0; i < count; i++) {
    const entry = 4 * ((255 * saturate(fractions[i]) + 0.5) | 0);
    const light = brightness[i];
    // The colour is `gain` times the table's, plus `lift`, all premultiplied by `alpha`.
    let gain = light > 1 ? 2 - light : light;
    let lift = light > 1 ? 255 * (light - 1) : 0;
    let alpha = 1;
    if (above) {
      const line = saturate((GRAPH.lineWidth / 2) * viewport.hairline + 0.5 - Math.abs(above[i]));
      const under = above[i] < 0;
      gain = 0.85 * line + (under ? GRAPH.under * (1 - line) : 0);
      lift = 38 * line + (under ? 0 : 128 * GRAPH.over * (1 - line));
      alpha = line + (under ? GRAPH.under : GRAPH.over) * (1 - line);
    }
    if (cover) {
      const part = MESH_OPACITY * cover[i];
      gain *= 1 - part;
      lift += part * (ink * Math.min(light, 1) - lift);
      alpha += part * (1 - alpha);
    }
    const pixel = 4 * pixels[i];
    if (shares[i] === 1 && alpha === 1) {
      data[pixel] = gain * table[entry] + lift;
      data[pixel + 1] = gain * table[entry + 1] + lift;
      data[pixel + 2] = gain * table[entry + 2] + lift;
      data[pixel + 3] = 255;
      continue;
    }
    for (let c = 0; c < 3; c++) sum[c] += shares[i] * (gain * table[entry + c] + lift);
    sum[3] += shares[i] * alpha;
    if (i + 1 < count && pixels[i + 1] === pixels[i]) continue;
    for (let c = 0; c < 3; c++) data[pixel + c] = sum[c] / sum[3];
    data[pixel + 3] = 255 * sum[3];
    sum.fill(0);
  }
}

export class CpuPainter implements Painter {
  readonly #simulation: Simulation;
  readonly #canvas: AnyCanvas;
  #latest?: { view: CpuPixels; data: Bytes };

  constructor(simulation: Simulation, canvas: AnyCanvas) {
    this.#simulation = simulation;
    this.#canvas = canvas;
  }

  async #paint(frame: Frame): Promise<{ data: Bytes; range: [number, number] }> {
    const fields = (await this.#simulation.snapshot()).patchFields(frame.species);
    const { viewport } = frame;
    if (this.#latest?.view.viewport !== viewport) {
      const data = new Uint8ClampedArray(4 * viewport.width * viewport.height);
      this.#latest = { view: new CpuPixels(this.#simulation.space, viewport), data };
    }
    const { view, data } = this.#latest;
    const [min, max] = frame.range ?? colourRange(frame, ...sampledExtremes(fields));
    const fractions = view.valuesOf(fields);
    for (let i = 0; i < fractions.length; i++) fractions[i] = (fractions[i] - min) / (max - min);
    shade(data, view, fractions, frame);
    return { data, range: [min, max] };
  }

  async draw(frame: Frame): Promise<[number, number]> {
    const context = this.#canvas.getContext("2d") as CanvasRenderingContext2D | null;
    if (!context) throw new InputError('the canvas has another context already, and the "cpu" backend needs "2d"');
    const { data, range } = await this.#paint(frame);
    context.putImageData(new ImageData(data, frame.viewport.width), 0, 0);
    context.lineCap = "round";
    for (const { segments, width, colour, opacity } of frame.strokes) {
      context.beginPath();
      for (const [from, [x, y]] of segments) {
        context.moveTo(...from);
        // A segment of no length would not be drawn.
        context.lineTo(x + 0.01, y);
      }
      context.lineWidth = width;
      context.strokeStyle = `rgb(${colour.join(" ")} / ${opacity})`;
      context.stroke();
    }
    return range;
  }

  async picture(frame: Frame, background: Colour): Promise<Picture> {
    const { data } = await this.#paint(frame);
    const canvas = new Canvas(frame.viewport.width, frame.viewport.height);
    for (let at = 0; at < data.length; at += 4) {
      for (let c = 0; c < 3; c++)
        canvas.data[at + c] = background[c] + (data[at + 3] / 255) * (data[at + c] - background[c]);
    }
    for (const { segments, width, colour, opacity } of frame.strokes) canvas.stroke(segments, width, colour, opacity);
    return canvas.picture();
  }

  destroy(): void {
    this.#latest = undefined;
  }
}
