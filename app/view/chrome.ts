import { type ColourMapName, colourTable } from "../../host/renderer.ts";
import { formatNumber, formatWithin } from "./numbers.ts";
import type { Loaded, Reading, Status } from "./types.ts";

const STYLE = `
:host { display: block; position: relative; aspect-ratio: 4 / 3; }
:host([hidden]), [hidden] { display: none !important; }
#surface { position: absolute; inset: 0; touch-action: none; cursor: grab; outline-offset: -2px; user-select: none; }
#surface:active { cursor: grabbing; }
#surface.paints { cursor: crosshair; }
canvas { display: block; width: 100%; height: 100%; }
.note { position: absolute; font-size: 12px; line-height: 1.4; font-variant-numeric: tabular-nums; pointer-events: none;
  color: #e9ecf2; background: rgb(14 17 23 / 0.78); border-radius: 8px; padding: 4px 10px; box-sizing: border-box; }
#legend { right: 8px; bottom: 8px; max-width: calc(100% - 16px); display: flex; align-items: center; gap: 7px; white-space: nowrap; }
#ramp { flex: 0 1 110px; width: 110px; height: 8px; border-radius: 4px; }
#name { max-width: 8em; margin-right: 3px; font-weight: 600; overflow: hidden; text-overflow: ellipsis; }
#reading { left: 8px; top: 8px; max-width: calc(100% - 16px); white-space: pre-line; overflow-wrap: anywhere; }
#message { left: 8px; right: 8px; bottom: 40px; overflow-wrap: anywhere; }`;

function part(id: string, ...children: HTMLElement[]): HTMLElement {
  const element = Object.assign(document.createElement("div"), { id });
  element.append(...children);
  return element;
}

function note(id: string, ...children: HTMLElement[]): HTMLElement {
  const element = Object.assign(part(id, ...children), { className: "note", hidden: true });
  element.part.add(id);
  return element;
}

/** What a view shows besides its canvas: the colour bar, the values under the pointer, and a message. */
export class Chrome {
  readonly surface = part("surface");
  readonly #labels = ["name", "min", "max"].map((id) => part(id));
  readonly #ramp = part("ramp");
  readonly #legend = note("legend", ...this.#labels.toSpliced(2, 0, this.#ramp));
  readonly #reading = note("reading");
  readonly #message = note("message");
  #colourMap?: ColourMapName;

  constructor(root: ShadowRoot) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    root.adoptedStyleSheets = [sheet];
    this.surface.tabIndex = 0;
    this.surface.role = "application";
    this.surface.ariaLabel =
      "The simulation. Space plays and pauses, the arrows move, plus and minus zoom, and 0 resets the camera.";
    this.#message.role = "status";
    root.append(this.surface, this.#legend, this.#reading, this.#message);
  }

  /** A canvas keeps its first kind of context for ever, so each engine gets its own. */
  newCanvas(): HTMLCanvasElement {
    const canvas = document.createElement("canvas");
    this.surface.replaceChildren(canvas);
    return canvas;
  }

  clear(): void {
    this.surface.replaceChildren();
    this.#legend.hidden = this.#reading.hidden = this.#message.hidden = true;
  }

  showLegend({ species, range: [min, max] }: Status, colourMap: ColourMapName = "viridis"): void {
    this.#legend.hidden = false;
    [species, formatWithin(min, max - min), formatWithin(max, max - min)].forEach(
      (text, i) => (this.#labels[i].textContent = text),
    );
    if (colourMap === this.#colourMap) return;
    this.#colourMap = colourMap;
    this.#ramp.style.background = gradientOf(colourMap);
  }

  showReading(reading: Reading | undefined, loaded: Loaded | undefined): void {
    this.#reading.hidden = !reading || !loaded;
    if (!reading || !loaded) return;
    const { min, max } = loaded.bounds;
    const size = Math.max(...max.map((high, c) => high - min[c]));
    const place = reading.position.map((at, c) => `${"xyz"[c]} = ${formatWithin(at, size / 2)}`);
    const values = reading.values.map((value, s) => `${loaded.species[s]} = ${formatNumber(value)}`);
    this.#reading.textContent = `${values.join(",  ")}\n${place.join(",  ")}`;
  }

  showMessage(text: string | undefined): void {
    this.#message.hidden = !text;
    this.#message.textContent = text ?? "";
  }
}

export function gradientOf(colourMap: ColourMapName): string {
  const table = colourTable(colourMap);
  const stops = Array.from({ length: 18 }, (_, i) => `rgb(${table.subarray(60 * i, 60 * i + 3).join(" ")})`);
  return `linear-gradient(to right, ${stops.join(", ")})`;
}
