import { max } from "d3-array";
import { InputError } from "../errors.ts";
import { Canvas, type Picture } from "./canvas.ts";
import { loadFont } from "./font.ts";
import { textSize } from "./layout.ts";

/** Lays pictures out in rows, each under its label. A missing picture leaves its cell empty but for the label. */
export async function contactSheet(
  pictures: readonly (Picture | undefined)[],
  labels: readonly string[] = [],
  columns: number = Math.ceil(Math.sqrt(pictures.length)),
): Promise<Picture> {
  if (pictures.length === 0) throw new InputError("a contact sheet needs at least one picture");
  if (!Number.isInteger(columns) || columns < 1) {
    throw new InputError(`a contact sheet's columns must be a whole number from 1 up, not ${columns}`);
  }
  const width = max(pictures, (picture) => picture?.width) ?? 160;
  const height = max(pictures, (picture) => picture?.height) ?? 160;
  const em = Math.max(12, 1.15 * textSize({ width }));
  const gap = Math.round(em / 2);
  const header = labels.some(Boolean) ? Math.round(1.6 * em) : 0;
  const [across, down] = [width + gap, height + header + gap];
  const canvas = new Canvas(
    gap + across * Math.min(columns, pictures.length),
    gap + down * Math.ceil(pictures.length / columns),
  );
  const font = await loadFont();
  pictures.forEach((picture, i) => {
    const [x, y] = [gap + across * (i % columns), gap + down * Math.floor(i / columns)];
    font.draw(canvas, labels[i] ?? "", [x + width / 2, y + header / 2], { size: em, align: 0.5, room: width });
    if (picture)
      canvas.paste(picture, x + ((width - picture.width) >> 1), y + header + ((height - picture.height) >> 1));
  });
  return canvas.picture();
}
