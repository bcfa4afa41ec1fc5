import type { Domain } from "../geometry/types.ts";
import { type Canvas, MUTED, type Point } from "./canvas.ts";
import type { Font } from "./font.ts";
import { type Box, textSize, titleHeight } from "./layout.ts";
import type { Frame, Scene } from "./scene.ts";
import { formatNumber, linearTicks, type Tick } from "./ticks.ts";

/** In ems. It does not depend on the labels, so that the domain stays put from one frame to the next. */
export const COLOUR_BAR_WIDTH = 7;

/** A narrower picture has no room for coordinates. */
const NARROWEST_WITH_AXES = 300;

/** Margins that leave room for a title and for `drawCoordinates`. */
export function marginsFor(domain: Domain, flat: boolean, font: Font, width: number, title?: string): Frame["margins"] {
  const em = textSize({ width });
  const margins = { left: 1.2 * em, right: 1.2 * em, top: titleHeight(em, title), bottom: 1.2 * em };
  if (width < NARROWEST_WITH_AXES) return margins;
  if (!flat) return { ...margins, left: 2.4 * em, bottom: 2.4 * em };
  const [low, high] = [domain.bounds.min[1] ?? 0, domain.bounds.max[1] ?? 0];
  const labels = high > low ? linearTicks(low, high, 6).map(({ label }) => font.measure(label, 0.82 * em)) : [];
  return { ...margins, left: 1.9 * em + Math.max(0, ...labels), bottom: 2.7 * em };
}

function drawRulers(canvas: Canvas, font: Font, scene: Scene, em: number): void {
  const { left, top, width, height } = scene.box;
  const [x0, y0] = scene.project([0, 0]);
  const style = { size: 0.82 * em, colour: MUTED };
  const [gap, tick, hairline] = [Math.round(0.55 * em), Math.round(0.3 * em), em / 16];
  const ticks = (from: number, to: number, count: number) => {
    const slack = 0.4 / scene.scale;
    return linearTicks(from / scene.scale - slack, to / scene.scale + slack, count);
  };
  const widest = Math.max(
    ...ticks(left - x0, left + width - x0, 5).map(({ label }) => font.measure(label, style.size)),
  );
  if (width > 1.5 * widest + em) {
    const y = Math.round(top + height + gap);
    canvas.rectangle(left, y, width, hairline, MUTED, 0.6);
    for (const { value, label } of ticks(left - x0, left + width - x0, Math.min(5, width / (1.5 * widest + 2 * em)))) {
      const x = Math.max(left, Math.min(left + width - 1, x0 + value * scene.scale - 0.5));
      canvas.rectangle(x, y + 1, hairline, tick, MUTED, 0.6);
      font.draw(canvas, label, [x + 0.5, y + 1.05 * em], { ...style, align: 0.5 });
    }
  }
  if (height > 3 * em) {
    canvas.rectangle(left - gap, top, hairline, height, MUTED, 0.6);
    for (const { value, label } of ticks(y0 - top - height, y0 - top, Math.min(5, height / (4 * em)))) {
      const y = Math.max(top, Math.min(top + height - 1, y0 - value * scene.scale - 0.5));
      canvas.rectangle(left - gap - tick, y, tick, hairline, MUTED, 0.6);
      font.draw(canvas, label, [left - gap - 0.6 * em, y + 0.5], { ...style, align: 1 });
    }
  }
}

function drawCompass(canvas: Canvas, font: Font, { camera: { right, up } }: Scene, [x, y]: Point, em: number): void {
  [..."xyz"].forEach((name, k) => {
    const shown = Math.hypot(right[k], up[k]);
    if (shown < 0.1) return;
    const tip = (length: number): Point => [x + length * em * right[k], y - length * em * up[k]];
    canvas.arrow([x, y], tip(1.7), em / 14, MUTED);
    font.draw(canvas, name, tip(1.7 + 0.55 / shown), { size: 0.82 * em, colour: MUTED, align: 0.5 });
  });
}

/** Rulers beside a flat domain, and otherwise the directions of the axes, in the given lower left corner. */
export function drawCoordinates(canvas: Canvas, font: Font, scene: Scene, [x, y]: Point = [0, canvas.height]): void {
  if (canvas.width < NARROWEST_WITH_AXES) return;
  const em = textSize(canvas);
  if (scene.camera.flat) drawRulers(canvas, font, scene, em);
  else drawCompass(canvas, font, scene, [x + 2.6 * em, y - 2.2 * em], em);
}

/** Both ends, and the round numbers that keep clear of them on a bar of this many ems. */
function barTicks(min: number, max: number, length: number): Tick[] {
  const ticks = linearTicks(min, max, Math.min(6, length / 3.5));
  const unit = 10 ** (Math.floor(Math.log10(max - min)) - 2);
  const near = (a: number, b: number, ems: number) => (Math.abs(a - b) / (max - min)) * length < ems;
  const ends = [min, max].map((value) => ({
    value,
    label:
      ticks.find((tick) => Math.abs(tick.value - value) < 5e-4 * (max - min))?.label ??
      formatNumber(Math.round(value / unit) * unit, 14),
  }));
  return [...ends, ...ticks.filter(({ value }) => !near(value, min, 1.2) && !near(value, max, 1.2))];
}

/** `box` is the coloured strip. The name goes above it and the numbers to its right. */
export function drawColourBar(
  canvas: Canvas,
  font: Font,
  box: Box,
  table: Uint8Array,
  [min, max]: readonly [number, number],
  name: string,
): void {
  const em = textSize(canvas);
  const [top, height] = [Math.round(box.top), Math.round(box.height)];
  for (let row = 0; row < height; row++) {
    const entry = 4 * Math.round(255 * (1 - row / Math.max(1, height - 1)));
    canvas.rectangle(box.left, top + row, box.width, 1, [table[entry], table[entry + 1], table[entry + 2]]);
  }
  const right = Math.round(box.left) + Math.round(box.width);
  for (const { value, label } of barTicks(min, max, height / em)) {
    const y = top + ((height - 1) * (max - value)) / (max - min);
    canvas.rectangle(right, y, 0.3 * em, em / 16, MUTED);
    font.draw(canvas, label, [right + 0.55 * em, y + 0.5], {
      size: 0.88 * em,
      room: canvas.width - right - 0.6 * em,
      whole: true,
    });
  }
  const overhang = Math.max(0, (box.width - font.measure(name, em)) / 2);
  font.draw(canvas, name, [box.left + overhang, top - 1.35 * em], { size: em, room: canvas.width - box.left - 2 });
}
