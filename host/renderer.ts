// The entry "morphiga/renderer": a running simulation on a canvas, or in a texture.
export { COLOUR_MAPS, type ColourMapName, colourTable } from "../src/picture/colours.ts";
export type { Bounds, DrawOptions, Hit, Renderer, RendererView } from "./render/api.ts";
export { createFieldTexture, type FieldTexture, type FieldTextureOptions } from "./render/field-texture.ts";
export { createRenderer } from "./render/renderer.ts";
