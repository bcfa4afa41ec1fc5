import process from "node:process";
import { Interruption, reportFailure } from "./exit.ts";

/** npm passes on a Ctrl-C that the terminal has delivered already. */
const ECHO_MILLISECONDS = 1000;

/** Runs `work` with a signal that Ctrl-C aborts, with an `Interruption`. A second Ctrl-C ends the process at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = Infinity;
  // Away from a terminal, a listener for SIGHUP would undo `nohup`.
  const signals: NodeJS.Signals[] = ["SIGINT", "SIGTERM", ...(process.stderr.isTTY ? (["SIGHUP"] as const) : [])];
  const listeners = signals.map((signal) => {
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
