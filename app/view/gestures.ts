import type { Move, Spot } from "./types.ts";

export interface GestureTarget {
  paints(): boolean;
  /** `fresh` starts a stroke. */
  paint(spot: Spot, fresh: boolean): void;
  hover(spot: Spot | undefined): void;
  move(move: Move): void;
  resetCamera(): void;
  togglePlaying(): void;
}

const MIDDLE: Spot = [0.5, 0.5];
const KEY_STEP = 0.05;
const ARROWS = new Map<string, Spot>([
  ["ArrowLeft", [-KEY_STEP, 0]],
  ["ArrowRight", [KEY_STEP, 0]],
  ["ArrowUp", [0, -KEY_STEP]],
  ["ArrowDown", [0, KEY_STEP]],
]);

function onKey({ key, shiftKey }: KeyboardEvent, target: GestureTarget): boolean {
  const arrow = ARROWS.get(key);
  if (arrow) target.move(shiftKey ? { pan: arrow } : { orbit: arrow });
  else if (["+", "=", "-"].includes(key)) target.move({ zoom: key === "-" ? 0.8 : 1.25, at: MIDDLE });
  else if (key === "0") target.resetCamera();
  else if (key === " ") target.togglePlaying();
  else if (key === "Enter" && target.paints()) target.paint(MIDDLE, true);
  else return false;
  return true;
}

/** Turns the pointers, the wheel and the keys on a surface into moves of the camera and strokes of the brush. */
export function listenForGestures(surface: HTMLElement, target: GestureTarget, wheelZooms: () => boolean): void {
  const pointers = new Map<number, Spot>();
  let mode: "paint" | "orbit" | "pan" = "orbit";
  const spotOf = ({ clientX, clientY }: MouseEvent): Spot => {
    const { left, top, width, height } = surface.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height];
  };
  const gap = (a: Spot, b: Spot): number =>
    Math.hypot((a[0] - b[0]) * surface.clientWidth, (a[1] - b[1]) * surface.clientHeight) || 1;

  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, spotOf(event));
    if (pointers.size > 1 || event.shiftKey || event.button === 1) mode = "pan";
    else mode = event.button === 0 && target.paints() ? "paint" : "orbit";
    if (mode === "paint") target.paint(spotOf(event), true);
    target.hover(spotOf(event));
  });
  surface.addEventListener("pointermove", (event) => {
    const [spot, before] = [spotOf(event), pointers.get(event.pointerId)];
    target.hover(spot);
    if (!before) return;
    pointers.set(event.pointerId, spot);
    if (mode === "paint") return target.paint(spot, false);
    const drag: Spot = [(spot[0] - before[0]) / pointers.size, (spot[1] - before[1]) / pointers.size];
    target.move(mode === "pan" ? { pan: drag } : { orbit: drag });
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return;
    target.move({
      zoom: gap(spot, other) / gap(before, other),
      at: [(spot[0] + other[0]) / 2, (spot[1] + other[1]) / 2],
    });
  });
  for (const type of ["pointerup", "pointercancel"] as const) {
    surface.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  surface.addEventListener("pointerleave", () => target.hover(undefined));
  surface.addEventListener("contextmenu", (event) => target.paints() && event.preventDefault());
  surface.addEventListener("dblclick", () => target.paints() || target.resetCamera());
  surface.addEventListener(
    "wheel",
    (event) => {
      // A pinch on a touchpad comes as a wheel with Ctrl.
      if (!event.ctrlKey && !wheelZooms()) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 4 : 1);
      target.move({ zoom: Math.exp(-Math.min(Math.max(pixels, -200), 200) / 500), at: spotOf(event) });
    },
    { passive: false },
  );
  surface.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && onKey(event, target)) event.preventDefault();
  });
}
