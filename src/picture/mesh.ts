import { evaluatePatch } from "../geometry/evaluate.ts";
import { stridesOf } from "../geometry/patch.ts";
import { sideName, sidesOfKind } from "../geometry/sides.ts";
import type { Space } from "../geometry/types.ts";
import { range } from "../geometry/vector.ts";
import { drawCoordinates, marginsFor } from "./annotations.ts";
import { type BoundaryGroup, boundaryGroups, drawBoundaryLabels, legendRows } from "./boundary-labels.ts";
import { DEFAULT_AZIMUTH, makeCamera, type Vector, type View } from "./camera.ts";
import { Canvas, type Colour, INK, MUTED, type Picture, type Point } from "./canvas.ts";
import { loadFont } from "./font.ts";
import { drawTitle, type PictureOptions, textSize } from "./layout.ts";
import { drawElements, drawVelocity, inSpace, sideOutline, type VelocityField } from "./overlays.ts";
import { Scene } from "./scene.ts";
import { formatNumber } from "./ticks.ts";

export interface MeshOptions extends PictureOptions {
  /** Without one, a volume is shown from the front and from behind. */
  view?: View;
  /** Colours and labels the boundaries by name; true by default. */
  boundaries?: boolean;
  /** Draws the edges of the elements; true by default. */
  elements?: boolean;
  /** Draws the control points of the refined mesh. */
  controlNet?: boolean;
  /** Draws arrows for the problem's velocity. */
  velocity?: boolean;
}

const GROUND: Colour = [234, 241, 252];
const NET: Colour = [205, 62, 78];
/** More control points than this are a blot. */
const DENSEST_NET = 10_000;

function controlPoints({ points, localSize, domain: { physicalDimension } }: Space): Vector[] {
  return range(localSize).map((i) => inSpace(points.subarray(i * physicalDimension, (i + 1) * physicalDimension)));
}

function drawControlNet(canvas: Canvas, scene: Scene, space: Space, points: Vector[]): void {
  const em = textSize(canvas);
  const legs = space.patches.flatMap(({ axes, offset, size }) =>
    stridesOf(axes.map((axis) => axis.size)).flatMap((stride, k) =>
      range(size).flatMap((i) => {
        const along = Math.floor(i / stride) % axes[k].size;
        const next = (along + 1) % axes[k].size;
        if (next === 0 && (!axes[k].periodic || space.domain.box)) return [];
        return scene.trace([points[offset + i], points[offset + i + (next - along) * stride]]);
      }),
    ),
  );
  canvas.stroke(legs, em / 18, NET, 0.6);
  const marks = points.filter((point) => scene.shows(point)).map((point): Point[] => [scene.pixel(point)]);
  canvas.stroke(marks, points.length > 1000 ? em / 5 : em / 3, NET);
}

/** The faces of a volume take their boundary's colour. */
function paintGround(canvas: Canvas, scene: Scene, groups: BoundaryGroup[]): void {
  const colours = new Map(groups.flatMap(({ sides, colour }) => sides.map((side) => [sideName(side), colour])));
  const table = scene.sheets.flatMap(({ patch, side }) => {
    const colour = side === undefined ? undefined : colours.get(sideName({ patch, side }));
    const ground = scene.radius ? GROUND.map((channel) => channel - 40) : GROUND;
    return [...(colour?.map((channel) => (channel + 255) / 2) ?? ground), 255];
  });
  scene.paint(canvas, Uint8Array.from(table), (fragment) => scene.fragments.sheets[fragment]);
}

function drawSides(canvas: Canvas, scene: Scene, { domain }: Space, groups: BoundaryGroup[]): void {
  const em = textSize(canvas);
  const outline = (sides: BoundaryGroup["sides"]) => sides.flatMap((side) => sideOutline(domain, scene, side));
  const inSight = (lines: Vector[][]) => lines.flatMap((line) => scene.trace(line));
  const edges = [...sidesOfKind(domain.sides, "interface"), ...sidesOfKind(domain.sides, "boundary")];
  canvas.stroke(inSight(outline(edges)), em / 10, INK, 0.85);
  for (const { sides, colour } of groups) {
    if (domain.dimension === 2) {
      const lines = outline(sides);
      if (!scene.camera.flat)
        canvas.stroke(
          lines.map((line) => line.map((point) => scene.pixel(point))),
          em / 7,
          colour,
          0.3,
        );
      canvas.stroke(inSight(lines), em / 3.8, colour);
    }
    for (const { patch, side } of domain.dimension === 1 ? sides : []) {
      canvas.dot(scene.pixel(evaluatePatch(domain.patches[patch], [side]).position), 3 * scene.radius, colour);
    }
  }
}

/** The elements and patches of a space, with the names that conditions can be put on. */
export async function drawSpace(space: Space, options: MeshOptions, velocity?: VelocityField): Promise<Picture> {
  const { domain } = space;
  const { width = 640, height, title, boundaries = true, elements = true, controlNet = false } = options;
  const font = await loadFont();
  const em = textSize({ width });
  const groups = boundaries ? boundaryGroups(domain) : [];
  const legend = legendRows(font, groups, width);
  const landmarks = controlNet && space.localSize <= DENSEST_NET ? controlPoints(space) : [];
  const twoViews = domain.dimension === 3 && !options.view && groups.length > 0;
  const views = twoViews ? [{}, { azimuth: DEFAULT_AZIMUTH + 180, elevation: -25 }] : [options.view ?? {}];

  const margins = marginsFor(domain, makeCamera(domain.bounds, views[0]).flat, font, width, title);
  const footer = (1.5 * legend.length + 1.2) * em;
  const scenes: Scene[] = [];
  for (const [i, view] of views.entries()) {
    const panel = width / views.length;
    const left = margins.left + i * panel;
    const frame = {
      top: margins.top + em / 2,
      left,
      right: 2 * em + width - (i + 1) * panel,
      bottom: margins.bottom + footer,
    };
    scenes.push(
      new Scene(
        domain,
        { cut: {}, ...view },
        { width, height: height ?? scenes[0]?.height, margins: frame, landmarks },
      ),
    );
  }

  const canvas = new Canvas(width, scenes[0].height);
  const notes = new Set(controlNet && landmarks.length === 0 ? ["too many control points to draw"] : []);
  scenes.forEach((scene, i) => {
    paintGround(canvas, scene, groups);
    const thinned = elements && drawElements(canvas, scene, space, INK, domain.dimension === 1 ? 0.9 : 0.42) > 1;
    if (thinned) notes.add("the mesh is finer than drawn");
    drawSides(canvas, scene, space, groups);
    if (landmarks.length > 0) drawControlNet(canvas, scene, space, landmarks);
    const speed = velocity && drawVelocity(canvas, scene, domain, velocity, false);
    if (speed !== undefined && i === 0) notes.add(`fastest arrow: ${formatNumber(speed, 3)}`);
    drawCoordinates(canvas, font, scene, [(i * width) / views.length, canvas.height - footer]);
    drawBoundaryLabels(canvas, font, scene, domain, groups);
  });

  drawTitle(canvas, font, title);
  legend.forEach((row, r) => {
    const y = canvas.height - footer + (1.5 * r + 0.5) * em;
    for (const { label, colour, offset } of row) {
      if (colour) canvas.dot([width / 2 + offset + 0.4 * em, y], 0.75 * em, colour);
      font.draw(canvas, label, [width / 2 + offset + 1.15 * em, y], { size: 0.88 * em, room: 12 * em });
    }
  });
  font.draw(canvas, [...notes].join("; "), [width / 2, canvas.height - 0.8 * em], {
    size: 0.8 * em,
    colour: MUTED,
    align: 0.5,
    room: width,
  });
  return canvas.picture();
}
