import { evaluate } from "../expression/evaluate.ts";
import { subdivide } from "../field/grid.ts";
import type { Snapshot } from "../field/snapshot.ts";
import { sampleGeometry } from "../geometry/evaluate.ts";
import { COLOUR_BAR_WIDTH, drawColourBar, drawCoordinates, marginsFor } from "./annotations.ts";
import { makeCamera, type View } from "./camera.ts";
import { Canvas, type Picture, WHITE } from "./canvas.ts";
import { type ColourMapName, colourTable } from "./colours.ts";
import { loadFont } from "./font.ts";
import { checkRange, drawTitle, type PictureOptions, textSize } from "./layout.ts";
import { drawElements, drawVelocity, type VelocityField } from "./overlays.ts";
import { drawPlot, type Series } from "./plot.ts";
import { sceneOf } from "./scene.ts";
import { openInterval } from "./ticks.ts";

export interface FieldOptions extends PictureOptions {
  /** The values at the ends of the colour bar. By default the field's own, made even about 0 for `diverging`. */
  range?: readonly [number, number];
  /** `viridis` by default. */
  colourMap?: ColourMapName;
  /** Draws the edges of the elements. */
  mesh?: boolean;
  /** Draws arrows for the problem's velocity. */
  velocity?: boolean;
  view?: View;
  /** The domain alone, with no title, colour bar or coordinates, as for a thumbnail. A graph keeps its axes. */
  bare?: boolean;
}

/** A field that varies by less than this part of its size is constant as far as single precision can tell. */
export const ROUNDING = 2e-6;

export function velocityOf(snapshot: Snapshot): VelocityField {
  const { model, time, parameters } = snapshot;
  const fields = snapshot.species.map((name) => snapshot.patchFields(name));
  return (location, position) => {
    const species = fields.map((patches) => patches[location.patch].at(location.parameters));
    return model.velocity?.map((component) => evaluate(component, { position, time, parameters, species })) ?? [0];
  };
}

function drawProfile(snapshot: Snapshot, species: string, options: FieldOptions): Promise<Picture> {
  const { domain, patches } = snapshot.space;
  const fields = snapshot.patchFields(species);
  const curve = (patch: number, parameters: Float64Array): Series => ({
    x: sampleGeometry(domain.patches[patch], [parameters]).position[0],
    y: fields[patch].onGrid([parameters]),
    colour: 0,
  });
  const series = patches.flatMap(({ axes: [{ breaks, elements }] }, patch) => [
    curve(patch, subdivide(breaks, Math.ceil((options.width ?? 640) / elements) + 1)),
    ...(options.mesh ? [{ ...curve(patch, breaks), line: "none" as const }] : []),
  ]);
  const [min, max] = options.range ?? openInterval(...snapshot.range(species), ROUNDING);
  checkRange([min, max]);
  const range = [min - 0.05 * (max - min), max + 0.05 * (max - min)] as const;
  return drawPlot(series, { ...options, x: { label: "x" }, y: { label: species, range } });
}

function defaultRange(snapshot: Snapshot, species: string, colourMap: ColourMapName): [number, number] {
  const [min, max] = openInterval(...snapshot.range(species), ROUNDING);
  return colourMap === "diverging" && min < 0 && max > 0 ? [Math.min(min, -max), Math.max(max, -min)] : [min, max];
}

/**
 * A species on the true geometry, evaluated afresh at every pixel. An interval is drawn as a graph, a planar domain flat,
 * a curve or surface in space shaded, and a volume cut open.
 */
export async function drawField(snapshot: Snapshot, species: string, options: FieldOptions = {}): Promise<Picture> {
  const { space } = snapshot;
  const { domain } = space;
  const { width = 640, height, title, colourMap = "viridis", view = {}, bare = false } = options;
  const table = colourTable(colourMap);
  if (domain.physicalDimension === 1) return drawProfile(snapshot, species, options);
  const fields = snapshot.patchFields(species);
  const [min, max] = options.range ?? defaultRange(snapshot, species, colourMap);
  checkRange([min, max]);

  const font = await loadFont();
  const em = textSize({ width });
  const { flat } = makeCamera(domain.bounds, view);
  const margins = bare
    ? { left: 0, right: 0, top: 0, bottom: 0 }
    : { ...marginsFor(domain, flat, font, width, title), right: COLOUR_BAR_WIDTH * em };
  const scene = sceneOf(domain, view, { width, height, margins });
  const canvas = new Canvas(scene.width, scene.height);
  const { sheets, parameters } = scene.fragments;
  const fieldsBySheet = scene.sheets.map(({ patch }) => fields[patch]);
  scene.paint(canvas, table, (fragment) => {
    const fraction = (fieldsBySheet[sheets[fragment]].at(parameters, 3 * fragment) - min) / (max - min);
    return fraction > 0 ? Math.min(255, 255 * fraction + 0.5) | 0 : 0;
  });
  canvas.stroke(scene.rim, em / 14, WHITE, 0.7);
  if (options.mesh) drawElements(canvas, scene, space, colourMap === "diverging" ? [0, 0, 0] : WHITE, 0.45);
  if (options.velocity) drawVelocity(canvas, scene, domain, velocityOf(snapshot), true);
  if (bare) return canvas.picture();

  drawTitle(canvas, font, title);
  drawCoordinates(canvas, font, scene);
  const room = scene.height - margins.top - margins.bottom;
  const length = Math.min(room, Math.max(flat ? scene.box.height : 0, 0.75 * room)) - 1.8 * em;
  const left = scene.box.left + scene.box.width + 1.3 * em;
  const bar = { left, top: margins.top + (room - length) / 2 + 0.9 * em, width: em, height: length };
  drawColourBar(canvas, font, bar, table, [min, max], species);
  return canvas.picture();
}
