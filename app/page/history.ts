import { signal } from "@preact/signals";
import type { Measurement } from "../element.ts";

const MOST_MEASUREMENTS = 1200;

/** Of the run in hand, in order of time. */
export const measurements = signal<Measurement[]>([]);

/** What lies at or after the new time belongs to an earlier run. A long record is thinned evenly in time. */
export function record(next: Measurement): void {
  const fits = ({ time, probes }: Measurement): boolean =>
    time < next.time && probes.length === next.probes.length && probes[0].length === next.probes[0].length;
  let kept = measurements.peek().filter(fits);
  if (kept.length >= MOST_MEASUREMENTS) {
    const slot = ({ time }: Measurement): number => Math.floor((time / next.time) * (MOST_MEASUREMENTS / 2));
    kept = kept.filter((entry, i, all) => i === 0 || slot(entry) !== slot(all[i - 1]));
  }
  measurements.value = [...kept, next];
}
