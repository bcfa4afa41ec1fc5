import {
  interpolateCividis,
  interpolateInferno,
  interpolateMagma,
  interpolateRdBu,
  interpolateViridis,
  schemeObservable10,
} from "d3-scale-chromatic";
import { InputError } from "../errors.ts";
import type { Colour } from "./canvas.ts";

export const COLOUR_MAPS = ["viridis", "magma", "inferno", "cividis", "diverging"] as const;

export type ColourMapName = (typeof COLOUR_MAPS)[number];

const INTERPOLATORS: Record<ColourMapName, (fraction: number) => string> = {
  viridis: interpolateViridis,
  magma: interpolateMagma,
  inferno: interpolateInferno,
  cividis: interpolateCividis,
  diverging: (fraction) => interpolateRdBu(1 - fraction),
};

/** d3 gives `#rrggbb` or `rgb(r, g, b)`. */
function parseColour(css: string): Colour {
  const [r, g, b] = css.startsWith("#")
    ? css.match(/\w\w/g)!.map((hex) => parseInt(hex, 16))
    : css.match(/\d+/g)!.map(Number);
  return [r, g, b];
}

/** 256 opaque sRGB colours from the lowest value to the highest, four bytes each: ready to be a texture. */
export function colourTable(name: ColourMapName): Uint8Array<ArrayBuffer> {
  if (!COLOUR_MAPS.includes(name)) {
    throw new InputError(`there is no colour map "${name}"; choose from ${COLOUR_MAPS.join(", ")}`);
  }
  const table = new Uint8Array(4 * 256).fill(255);
  for (let i = 0; i < 256; i++) table.set(parseColour(INTERPOLATORS[name](i / 255)), 4 * i);
  return table;
}

/** Tells curves or boundaries apart. Grey is left out, as it is the colour of an unnamed surface. */
export function categoryColour(index: number): Colour {
  const order = [0, 2, 3, 1, 6, 4, 5, 8, 7];
  return parseColour(schemeObservable10[order[index % order.length]]);
}
