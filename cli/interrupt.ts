import process from "node:process";
import { Interruption, reportFailure } from "./exit.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** npm passes on a Ctrl-C that the terminal has delivered already. */
const ECHO_MILLISECONDS = 1000;

/** Runs `work` with a signal that Ctrl-C aborts, with an `Interruption`. A second Ctrl-C ends the process at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = Infinity;
  const listeners = SIGNALS.map((signal) => {
    const listener = (): void => {
      if (performance.now() - firstAt > ECHO_MILLISECONDS) process.exit(reportFailure(new Interruption(signal)));
      firstAt = Math.min(firstAt, performance.now());
      controller.abort(new Interruption(signal));
    };
    process.on(signal, listener);
    return { signal, listener };
  });
  try {
    return await work(controller.signal);
  } finally {
    for (const { signal, listener } of listeners) process.off(signal, listener);
  }
}
