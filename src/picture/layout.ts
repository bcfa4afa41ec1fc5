import { InputError } from "../errors.ts";
import type { Canvas } from "./canvas.ts";
import type { Font } from "./font.ts";

export interface PictureOptions {
  /** In pixels; 640 by default. */
  width?: number;
  /** By default, what suits the subject. */
  height?: number;
  title?: string;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The em of a picture's labels, in pixels. Margins and lines are measured in it, so a picture scales as a whole. */
export function textSize({ width }: { width: number }): number {
  return Math.max(Math.min(11, width / 22), width / 46);
}

export function titleHeight(em: number, title: string | undefined): number {
  return (title ? 3 : 1.2) * em;
}

/** Returns where the rest of the picture may start. */
export function drawTitle(canvas: Canvas, font: Font, title: string | undefined): number {
  const em = textSize(canvas);
  const style = { size: 1.15 * em, align: 0.5, room: canvas.width - em };
  font.draw(canvas, title ?? "", [canvas.width / 2, 1.5 * em], style);
  return titleHeight(em, title);
}

export function checkRange([min, max]: readonly [number, number]): void {
  if (min < max && Number.isFinite(max - min)) return;
  throw new InputError(`a range must be two finite numbers, the smaller first, not ${min} and ${max}`);
}
