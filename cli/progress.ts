import process from "node:process";
import { formatDuration } from "./format.ts";
import { isTerminal, printNote, showStatus } from "./terminal.ts";

const BAR_WIDTH = 24;
const REDRAW_SECONDS = 0.1;
const FIRST_LINE_SECONDS = 2;

/** A bar with the time left. In a log file it is a plain line now and then, and more seldom as time goes by. */
export class ProgressBar {
  private readonly started = performance.now();
  private readonly terminal = isTerminal();
  private due = this.terminal ? REDRAW_SECONDS : FIRST_LINE_SECONDS;
  /** What came before the first update, be it set-up or an earlier run, says nothing about the speed. */
  private first?: { elapsed: number; fraction: number };

  update(fraction: number, detail: string): void {
    const elapsed = (performance.now() - this.started) / 1000;
    const first = (this.first ??= { elapsed, fraction });
    if (elapsed < Math.max(this.due, first.elapsed + REDRAW_SECONDS) || fraction <= first.fraction) return;
    const left = ((elapsed - first.elapsed) * (1 - fraction)) / (fraction - first.fraction);
    const text = `${String(Math.floor(100 * fraction)).padStart(3)}%  ${formatDuration(left)} left  ${detail}`;
    if (this.terminal) {
      const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
      // A line that wraps cannot be redrawn.
      showStatus(`${bar} ${text}`.slice(0, (process.stderr.columns || 80) - 1));
      this.due = elapsed + REDRAW_SECONDS;
    } else {
      printNote(text);
      this.due = elapsed + Math.min(Math.max(FIRST_LINE_SECONDS, elapsed / 4), 60);
    }
  }

  close(): void {
    showStatus("");
  }
}
