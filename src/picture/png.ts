import { greatest, sum } from "d3-array";
import { encode } from "fast-png";
import type { Picture } from "./canvas.ts";

export interface PngOptions {
  /** Rounds the picture to 256 colours, for a file of about half the size. Smooth shading may show faint bands. */
  palette?: boolean;
}

/** Colours, each as 0xRRGGBB with its number of pixels, that will share one entry of a palette. */
interface Cluster {
  members: [colour: number, pixels: number][];
  mean: number[];
  /** The channel with the largest sum of squared errors, and that sum. */
  widest: number;
  error: number;
}

function channel(colour: number, c: number): number {
  return (colour >> (16 - 8 * c)) & 255;
}

function clusterOf(members: Cluster["members"]): Cluster {
  const total = sum(members, ([, pixels]) => pixels);
  const mean = [0, 1, 2].map((c) => sum(members, ([colour, pixels]) => pixels * channel(colour, c)) / total);
  const errors = mean.map((middle, c) =>
    sum(members, ([colour, pixels]) => pixels * (channel(colour, c) - middle) ** 2),
  );
  const error = Math.max(...errors);
  return { members, mean, widest: errors.indexOf(error), error };
}

/** Splits the cluster with the largest error at its mean, until there are 256 or no error is left. */
function quantise(colours: Int32Array): { data: Uint8Array; palette: number[][] } {
  const counts = new Map<number, number>();
  for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  const clusters = [clusterOf([...counts])];
  while (clusters.length < Math.min(256, counts.size)) {
    const worst = greatest(clusters, ({ error }) => error)!;
    const half = (upper: boolean) =>
      clusterOf(worst.members.filter(([colour]) => channel(colour, worst.widest) > worst.mean[worst.widest] === upper));
    clusters.splice(clusters.indexOf(worst), 1, half(false), half(true));
  }
  const entries = new Map(clusters.flatMap(({ members }, entry) => members.map(([colour]) => [colour, entry])));
  return {
    data: Uint8Array.from(colours, (colour) => entries.get(colour)!),
    palette: clusters.map(({ mean }) => mean.map(Math.round)),
  };
}

/** Lossless, unless a palette is asked for. */
export function encodePng({ width, height, data }: Picture, options: PngOptions = {}): Uint8Array {
  const settings = { zlib: { level: 6 } } as const;
  if (options.palette) {
    const colours = new Int32Array(width * height).map(
      (_, i) => (data[4 * i] << 16) | (data[4 * i + 1] << 8) | data[4 * i + 2],
    );
    return encode({ width, height, channels: 1, ...quantise(colours) }, settings);
  }
  const rgb = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) rgb[3 * pixel + c] = data[4 * pixel + c];
  }
  return encode({ width, height, data: rgb, channels: 3 }, settings);
}
