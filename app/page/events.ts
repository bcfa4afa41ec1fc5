import { effect } from "@preact/signals";
import { SolveError, type Warning } from "../../host/index.ts";
import { applyText, fault, textWith } from "./apply.ts";
import { draft } from "./draft.ts";
import { measurements, record } from "./history.ts";
import { openAddress, rememberInAddress } from "./open.ts";
import { attempt, dismiss, loaded, notify, playing, running, sentence, shownSpecies, status, view } from "./state.ts";

const ADDRESS_PAUSE_MS = 800;

export function restart(): Promise<void> {
  dismiss("stopped");
  return attempt(() => view.reset());
}

export function explainStop(error: Error): void {
  const run = (): Promise<void> => restart().then(() => view.play());
  const action = error instanceof SolveError ? { label: "Start again", run } : undefined;
  notify({
    topic: "stopped",
    tone: "error",
    text: `${view.playing ? "" : "Paused. "}${sentence(error.message)}`,
    action,
  });
}

/** One number where all directions agree. */
function brief(counts: number[]): number | number[] {
  return new Set(counts).size === 1 ? counts[0] : counts;
}

function showWarning({ kind, message, mesh }: Warning): void {
  if (!mesh) return notify({ topic: kind, tone: "warning", text: sentence(message) });
  // Initial data that the mesh missed must be projected afresh: carrying on would keep the error.
  const carryOn = view.time > 0;
  const [degree, elements] = [brief(mesh.degree), brief(mesh.elements)];
  const run = (): unknown =>
    draft.peek() && applyText(textWith([["mesh", "degree"], degree], [["mesh", "elements"], elements]), { carryOn });
  const finding = sentence(message.replace(/\s*Try "mesh".*$/, ""));
  const text = `${finding} Try ${mesh.elements.join(" × ")} elements of degree ${[degree].flat().join(" × ")}.`;
  notify({
    topic: kind,
    tone: "warning",
    text,
    action: { label: `Refine and ${carryOn ? "carry on" : "start again"}`, run },
  });
}

/** Ties the view and the address bar to the page's state. */
export function listen(): void {
  view.addEventListener("ready", ({ detail }) => {
    if (detail.fallback && !loaded.peek()) notify({ topic: "fallback", tone: "info", text: detail.fallback });
    if (!detail.carriedOn) measurements.value = [];
    dismiss("resolution", "geometry", "stability", "device", "stopped");
    loaded.value = detail;
  });
  view.addEventListener("frame", ({ detail }) => (status.value = detail));
  view.addEventListener("measure", ({ detail }) => record(detail));
  view.addEventListener("pause", () => (playing.value = false));
  view.addEventListener("play", () => {
    playing.value = true;
    dismiss("stopped");
  });
  view.addEventListener("warning", (event) => {
    event.preventDefault();
    showWarning(event.detail);
  });
  view.addEventListener("error", (event) => {
    event.preventDefault();
    explainStop(event.detail);
  });

  addEventListener("hashchange", ({ newURL }) => openAddress(new URL(newURL).hash));
  effect(() => {
    document.title = [running.value?.name, "Morphiga"].filter(Boolean).join(" · ");
    if (!running.value || fault.value || !shownSpecies.value) return;
    const timer = setTimeout(rememberInAddress, ADDRESS_PAUSE_MS);
    return () => clearTimeout(timer);
  });
}
