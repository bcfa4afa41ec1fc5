import { extent, max as maximum } from "d3-array";
import { InputError } from "../errors.ts";
import { Canvas, type Colour, INK, MUTED, type Picture, type Point, WHITE } from "./canvas.ts";
import { categoryColour } from "./colours.ts";
import { type Font, loadFont } from "./font.ts";
import { type Box, checkRange, drawTitle, type PictureOptions, textSize } from "./layout.ts";
import { linearTicks, logarithmicTicks, openInterval } from "./ticks.ts";

export interface Series {
  /** A value that is not finite, or not positive on a logarithmic axis, leaves a gap. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** For the legend. */
  label?: string;
  /** `solid` by default. */
  line?: "solid" | "dashed" | "none";
  markers?: boolean;
  /** A place in the palette, so that series can share a colour. By default, the series' own place in the list. */
  colour?: number;
}

export interface PlotAxis {
  label?: string;
  log?: boolean;
  range?: readonly [number, number];
}

export interface PlotOptions extends PictureOptions {
  x?: PlotAxis;
  y?: PlotAxis;
}

const RULE: Colour = [226, 229, 234];

function makeScale({ log = false, range }: PlotAxis, data: ArrayLike<number>[], margin: number) {
  const warp = (value: number) => (log ? Math.log10(value) : value);
  if (range) checkRange(range);
  if (range && log && range[0] <= 0) throw new InputError("the range of a logarithmic axis must be positive");
  const [least = 0, most = 1] = extent(data.flatMap((values) => Array.from(values, warp)).filter(Number.isFinite));
  const [from, to] = openInterval(least, most, 1e-12);
  const [low, high] = range?.map(warp) ?? [from - margin * (to - from), to + margin * (to - from)];
  return {
    fraction: (value: number) => (warp(value) - low) / (high - low),
    ticks: (count: number) =>
      log ? logarithmicTicks(...(range ?? [10 ** low, 10 ** high]), count) : linearTicks(low, high, count),
  };
}

/** The parts of a line that lie in the box, each as its own segment. */
function clipSegments(points: Point[], { left, top, width, height }: Box): Point[][] {
  const limits = [
    [left, left + width],
    [top, top + height],
  ];
  return points.slice(1).flatMap((to, i) => {
    const from = points[i];
    let [enter, leave] = [0, 1];
    limits.forEach(([low, high], k) => {
      const times = [low - 0.01, high + 0.01].map((limit) => (limit - from[k]) / (to[k] - from[k]));
      [enter, leave] = [Math.max(enter, Math.min(...times)), Math.min(leave, Math.max(...times))];
    });
    return enter < leave && [...from, ...to].every(Number.isFinite)
      ? [[between(from, to, enter), between(from, to, leave)]]
      : [];
  });
}

function between(from: Point, to: Point, t: number): Point {
  return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
}

function dashes(segments: Point[][], period: number): Point[][] {
  const pieces: Point[][] = [];
  let travelled = 0;
  for (const [from, to] of segments) {
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    for (let start = -(travelled % period); start < length; start += period) {
      const [a, b] = [Math.max(0, start), Math.min(length, start + period / 2)];
      if (a < b) pieces.push([between(from, to, a / length), between(from, to, b / length)]);
    }
    travelled += length;
  }
  return pieces;
}

function drawSeries(canvas: Canvas, style: Series, index: number, segments: Point[][], marks: Point[], em: number) {
  const { line = "solid", markers = line === "none" } = style;
  const colour = categoryColour(style.colour ?? index);
  if (line !== "none") canvas.stroke(line === "dashed" ? dashes(segments, 0.8 * em) : segments, em / 7, colour);
  for (const mark of markers ? marks : []) {
    canvas.dot(mark, 0.55 * em, colour);
    if (line === "dashed") canvas.dot(mark, 0.3 * em, WHITE);
  }
}

function contains({ left, top, width, height }: Box, [x, y]: Point): boolean {
  return x >= left - 0.01 && x <= left + width + 0.01 && y >= top - 0.01 && y <= top + height + 0.01;
}

function drawLegend(canvas: Canvas, font: Font, series: readonly Series[], box: Box, em: number): void {
  let y = box.top + 0.95 * em;
  series.forEach((entry, index) => {
    if (!entry.label || y > box.top + box.height) return;
    const at = (offset: number): Point => [box.left + offset * em, y];
    drawSeries(canvas, entry, index, [[at(0.6), at(2.6)]], [at(1.6)], em);
    font.draw(canvas, entry.label, at(3.1), { size: 0.9 * em, room: box.width - 3.4 * em });
    y += 1.4 * em;
  });
}

/** Lines and markers on linear or logarithmic axes. The legend goes where it hides nothing. */
export async function drawPlot(series: readonly Series[], options: PlotOptions = {}): Promise<Picture> {
  const { width = 640, height = Math.round(0.7 * width), x = {}, y = {} } = options;
  series.forEach((entry, i) => {
    if (entry.x.length === entry.y.length) return;
    throw new InputError(`series ${i} has ${entry.x.length} values of x but ${entry.y.length} of y`);
  });
  const canvas = new Canvas(width, height);
  const font = await loadFont();
  const em = textSize(canvas);
  const small = { size: 0.88 * em, colour: MUTED };
  const marked = series.some(({ markers, line }) => markers || line === "none");
  const xScale = makeScale(
    x,
    series.map((entry) => entry.x),
    marked ? 0.05 : 0,
  );
  const yScale = makeScale(
    y,
    series.map((entry) => entry.y),
    0.06,
  );

  const top = Math.round(drawTitle(canvas, font, options.title));
  const bottom = Math.round(height - (x.label ? 3.9 : 2.4) * em);
  const yTicks = yScale.ticks((bottom - top) / (4 * em));
  const labelWidth = maximum(yTicks, ({ label }) => font.measure(label, small.size)) ?? 0;
  const left = Math.round(labelWidth + (y.label ? 3.1 : 1.4) * em);
  const frame = { left, top, width: Math.round(width - left - 1.8 * em), height: bottom - top };
  const place = (u: number, v: number): Point => [
    left + frame.width * xScale.fraction(u),
    bottom - frame.height * yScale.fraction(v),
  ];
  const trace = () => series.map((entry) => Array.from(entry.x, (u, i) => place(u, entry.y[i])));

  const labels = series.flatMap(({ label }) => (label ? [font.measure(label, 0.9 * em)] : []));
  const size = {
    width: Math.min(0.45 * width, (maximum(labels) ?? 0) + 3.7 * em),
    height: (1.4 * labels.length + 0.5) * em,
  };
  const corners = [frame.width - size.width - em / 2, em / 2].flatMap((dx) =>
    [em / 2, frame.height - size.height - em / 2].map((dy) => ({ ...size, left: left + dx, top: top + dy })),
  );
  const isFree = (box: Box) =>
    size.height + em <= frame.height &&
    trace().every((points) => !points.some((point) => contains(box, point)) && !clipSegments(points, box).length);
  let legend = labels.length ? corners.find(isFree) : undefined;
  if (legend === undefined && labels.length) {
    frame.width = Math.round(width - left - size.width - em / 2);
    legend = { ...size, left: left + frame.width + em / 2, top, height: frame.height };
  }

  const hairline = Math.max(1, Math.round(em / 16));
  const widest = maximum(xScale.ticks(5), ({ label }) => font.measure(label, small.size)) ?? 0;
  for (const { value, label } of xScale.ticks(frame.width / (1.4 * widest + 3 * em))) {
    const at = place(value, NaN)[0];
    canvas.rectangle(at - 0.5, top, hairline, frame.height, RULE, label ? 1 : 0.4);
    font.draw(canvas, label, [at, bottom + 1.1 * em], { ...small, align: 0.5 });
  }
  for (const { value, label } of yTicks) {
    const at = place(NaN, value)[1];
    canvas.rectangle(left, at - 0.5, frame.width, hairline, RULE, label ? 1 : 0.4);
    font.draw(canvas, label, [left - 0.55 * em, at], { ...small, align: 1 });
  }
  canvas.rectangle(left - hairline, top, hairline, frame.height, MUTED);
  canvas.rectangle(left - hairline, bottom, frame.width + hairline, hairline, MUTED);
  const caption = { size: em, colour: INK, align: 0.5 };
  font.draw(canvas, x.label ?? "", [left + frame.width / 2, height - 1.2 * em], { ...caption, room: frame.width });
  font.draw(canvas, y.label ?? "", [1.2 * em, (top + bottom) / 2], { ...caption, vertical: true, room: frame.height });

  trace().forEach((points, i) => {
    drawSeries(
      canvas,
      series[i],
      i,
      clipSegments(points, frame),
      points.filter((point) => contains(frame, point)),
      em,
    );
  });
  if (legend) {
    canvas.rectangle(legend.left, legend.top, legend.width, legend.height, WHITE, 0.85);
    drawLegend(canvas, font, series, legend, em);
  }
  return canvas.picture();
}
