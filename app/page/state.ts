import { computed, signal } from "@preact/signals";
import type { Problem } from "../../host/index.ts";
import { defineMorphigaView, type Loaded, type Status, type ViewSettings } from "../element.ts";

export type Tool = "move" | "brush" | "reshape";

export interface Notice {
  /** A notice replaces the earlier one on the same topic. */
  topic: string;
  tone: "info" | "warning" | "error";
  text: string;
  action?: { label: string; run(): unknown };
}

defineMorphigaView();

export const view = document.createElement("morphiga-view");

/** The last good problem, with its geometry written out. */
export const running = signal<Problem>();
export const loaded = signal<Loaded>();
export const status = signal<Status>();
export const playing = signal(false);
export const busy = signal(false);
export const tool = signal<Tool>("move");
export const settings = signal<ViewSettings>({});
export const notices = signal<Notice[]>([]);
/** The example that was opened last, until something else is. */
export const exampleName = signal<string>();

export const shownSpecies = computed(() => {
  const names = loaded.value?.species ?? [];
  return names.find((name) => name === settings.value.species) ?? names[0];
});

/** The longest side of the domain's bounding box. */
export const domainSize = computed(() => {
  const { min, max } = loaded.value?.bounds ?? { min: [0], max: [1] };
  return Math.max(...max.map((high, c) => high - min[c]));
});

export function dismiss(...topics: string[]): void {
  notices.value = notices.peek().filter(({ topic }) => !topics.includes(topic));
}

export function notify(notice: Notice): void {
  notices.value = [...notices.peek().filter(({ topic }) => topic !== notice.topic), notice];
}

/** The library's messages may be fragments. */
export function sentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase()).replace(/(?<![.?!])$/, ".");
}

/** Shows what goes wrong in something that the user asked for. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if ((error as Error).name === "AbortError") return;
    notify({ topic: "failure", tone: "error", text: sentence((error as Error).message) });
  }
}

export function changeSettings(change: ViewSettings): void {
  settings.value = { ...settings.peek(), ...change };
  void attempt(() => view.configure(change));
}
