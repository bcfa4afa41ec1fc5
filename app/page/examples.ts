/// <reference path="./vite.d.ts" />
import { parse } from "jsonc-parser";
import gallery from "../../examples/gallery.json";

export interface Example {
  name: string;
  group: string;
  species: string;
  title: string;
  description: string;
  text: string;
  thumbnail?: string;
}

const texts = import.meta.glob<string>("../../examples/*.jsonc", { query: "?raw", import: "default", eager: true });
const thumbnails = import.meta.glob<string>("./thumbnails/*.png", { query: "?url", import: "default", eager: true });

export const EXAMPLES = gallery.map(({ name, group, species }): Example => {
  const text = texts[`../../examples/${name}.jsonc`];
  const { name: title = name, description = "" } = parse(text);
  return { name, group, species, title, description, text, thumbnail: thumbnails[`./thumbnails/${name}.png`] };
});

/** It shows a pattern from its first frame on, however slow the device. */
export const FIRST_EXAMPLE = EXAMPLES.find(({ name }) => name === "torus-stripes")!;
