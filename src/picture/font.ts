import { type Canvas, type Colour, INK, type Point } from "./canvas.ts";

export interface TextStyle {
  /** Pixels to the em. */
  size: number;
  colour?: Colour;
  /** The fraction of the text that lies before the anchor: 0 by default, 0.5 to centre, 1 to end there. */
  align?: number;
  /** Reads upwards. */
  vertical?: boolean;
  /** Longer text is set smaller, and then cut short. */
  room?: number;
  /** Never cut short, however small it must be set: a number would read as another. */
  whole?: boolean;
}

/** In ems, with y downwards from the baseline. */
interface Glyph {
  advance: number;
  contours: Point[][];
}

const CAP_HEIGHT = 0.727;
const SUPERSCRIPT = /[\u00b2\u00b3\u00b9\u2070-\u207f]/;
const SUBSCRIPT = /[\u2080-\u209c]/;

function parseGlyph(source: string, em: number): Glyph {
  const contours: Point[][] = [];
  let [x, y] = [0, 0];
  for (const [, command, numbers] of source.matchAll(/([mlq])([^mlq]+)/g)) {
    const steps = numbers.split(" ").map((number) => Number(number) / em);
    const [dx, dy] = steps.slice(-2);
    if (command === "m") contours.push([]);
    const contour = contours.at(-1)!;
    for (let t = 1 / 8; command === "q" && t < 1; t += 1 / 8) {
      contour.push([x + 2 * t * (1 - t) * steps[0] + t * t * dx, y + 2 * t * (1 - t) * steps[1] + t * t * dy]);
    }
    contour.push([(x += dx), (y += dy)]);
  }
  return { advance: parseInt(source) / em, contours };
}

/** Sets one line of Latin or Greek text. Any other character shows as a question mark. */
export class Font {
  readonly #sources: Map<string, string>;
  readonly #em: number;

  constructor(sources: [string, string][], em: number) {
    this.#sources = new Map(sources);
    this.#em = em;
  }

  #glyph(character: string): Glyph {
    const rise = SUPERSCRIPT.test(character) ? 0.36 : SUBSCRIPT.test(character) ? -0.14 : 0;
    const plain = /\s/.test(character) ? " " : character.normalize("NFKD")[0];
    const source = (rise ? undefined : this.#sources.get(character)) ?? this.#sources.get(plain);
    const glyph = parseGlyph(source ?? this.#sources.get("?")!, this.#em);
    if (!rise) return glyph;
    const contours = glyph.contours.map((contour) => contour.map(([x, y]): Point => [0.72 * x, 0.72 * y - rise]));
    return { advance: 0.72 * glyph.advance, contours };
  }

  #glyphs(text: string): Glyph[] {
    return Array.from(text.slice(0, 400).normalize(), (character) => this.#glyph(character));
  }

  measure(text: string, size: number): number {
    return size * advanceOf(this.#glyphs(text));
  }

  /** The anchor lies halfway up the capitals. */
  draw(canvas: Canvas, text: string, [x, y]: Point, style: TextStyle): void {
    const { colour = INK, align = 0, vertical = false, room = Infinity, whole = false } = style;
    const glyphs = this.#glyphs(text);
    const size = Math.max(whole ? 0 : 0.8 * style.size, Math.min(style.size, room / advanceOf(glyphs)));
    if (size * advanceOf(glyphs) > room + 0.5) {
      glyphs.push(this.#glyph("…"));
      while (glyphs.length > 1 && size * advanceOf(glyphs) > room) glyphs.splice(-2, 1);
    }
    // A baseline on a pixel boundary keeps small text sharp.
    const baseline = Math.round((vertical ? x : y) + (size * CAP_HEIGHT) / 2);
    let pen = -align * advanceOf(glyphs);
    const place = ([u, v]: Point): Point =>
      vertical ? [baseline + size * v, y - size * (pen + u)] : [x + size * (pen + u), baseline + size * v];
    for (const { advance, contours } of glyphs) {
      canvas.fill(
        contours.map((contour) => contour.map(place)),
        colour,
      );
      pen += advance;
    }
  }
}

function advanceOf(glyphs: Glyph[]): number {
  return glyphs.reduce((sum, { advance }) => sum + advance, 0);
}

export async function loadFont(): Promise<Font> {
  const { GLYPHS, EM } = await import("./glyphs.ts");
  return new Font(GLYPHS, EM);
}
