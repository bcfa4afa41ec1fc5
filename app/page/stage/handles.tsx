import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { PatchesInput } from "../../../host/formats.ts";
import { applyText, fault, textWith } from "../apply.ts";
import { draft, text } from "../draft.ts";
import { currentPatches, dimension } from "../geometry.ts";
import { domainSize, loaded, notify, running, sentence, status } from "../state.ts";

const MOST_HANDLES = 600;
/** As a fraction of the domain's size. */
const KEY_STEP = 0.02;
const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);

export const canReshape = computed(() => {
  const points = currentPatches.value?.patches.flatMap((patch) => patch.points) ?? [];
  return dimension.value === 2 && points[0]?.length === 2 && points.length <= MOST_HANDLES && draft.value !== undefined;
});

const coincide = (a: number[], b: number[]): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < 1e-7 * domainSize.peek();

/** Points that coincide move together, which keeps seams and interfaces closed. A shape that folds is taken back. */
async function movePoint(geometry: PatchesInput, from: number[], to: number[]): Promise<void> {
  const [before, old] = [text.peek(), running.peek()!.geometry];
  const decimals = Math.min(20, Math.max(0, 4 - Math.floor(Math.log10(domainSize.peek()))));
  const place = to.map((at) => Number(at.toFixed(decimals)));
  const patches = geometry.patches.map((patch) => ({
    ...patch,
    points: patch.points.map((point) => (coincide(point, from) ? place : point)),
  }));
  await applyText(textWith([["geometry"], { ...geometry, patches }]), { carryOn: true });
  const error = fault.peek();
  if (error) {
    await applyText(before);
    notify({ topic: "failure", tone: "error", text: sentence(`The point was put back. ${error.message}`) });
  } else if ("periodic" in old && old.periodic?.length) {
    notify({ topic: "adapted", tone: "info", text: "The reshaped domain is no longer periodic." });
  }
}

/** The control points of a planar domain, which can be dragged, or moved with the arrow keys. */
export function Handles(): JSX.Element | null {
  const [held, setHeld] = useState<{ index: number; at: number[]; dragging: boolean }>();
  const geometry = currentPatches.value;
  const points = useMemo(
    () =>
      (canReshape.value ? geometry : undefined)?.patches
        .flatMap((patch) => patch.points)
        .filter((point, i, all) => all.findIndex((other) => coincide(point, other)) === i),
    [canReshape.value && geometry],
  );
  if (!canReshape.value || !geometry || !points || !status.value) return null;
  const { min, max } = loaded.value!.bounds;
  const [low, high] = status.value.corners;
  const toSpot = (point: number[]): number[] =>
    point.map((at, c) => low[c] + ((at - min[c]) * (high[c] - low[c])) / (max[c] - min[c]));
  const toPoint = ({ clientX, clientY, currentTarget }: PointerEvent): number[] => {
    const { left, top, width, height } = (currentTarget as HTMLElement).parentElement!.getBoundingClientRect();
    const spot = [(clientX - left) / width, (clientY - top) / height];
    return spot.map((at, c) => min[c] + ((at - low[c]) * (max[c] - min[c])) / (high[c] - low[c]));
  };
  const release = async (index: number, at: number[]): Promise<void> => {
    setHeld({ index, at, dragging: false });
    if (!coincide(points[index], at)) await movePoint(geometry, points[index], at);
    setHeld(undefined);
  };
  return (
    <div class="handles">
      {points.map((point, index) => {
        const [x, y] = toSpot(held?.index === index ? held.at : point);
        const dragged = held?.index === index && held.dragging;
        return (
          <button
            key={index}
            aria-label={`Control point ${index + 1}. The arrow keys move it.`}
            style={{ left: `${100 * x}%`, top: `${100 * y}%` }}
            onPointerDown={(event) => {
              event.currentTarget.setPointerCapture(event.pointerId);
              if (!held) setHeld({ index, at: point, dragging: true });
            }}
            onPointerMove={(event) => dragged && setHeld({ index, at: toPoint(event), dragging: true })}
            onPointerUp={(event) => dragged && release(index, held.at === point ? point : toPoint(event))}
            onPointerCancel={() => setHeld(undefined)}
            onKeyDown={(event) => {
              const arrow = ARROWS.get(event.key);
              if (!arrow) return;
              event.preventDefault();
              if (!held)
                void release(
                  index,
                  point.map((at, c) => at + KEY_STEP * domainSize.peek() * arrow[c]),
                );
            }}
          />
        );
      })}
    </div>
  );
}
