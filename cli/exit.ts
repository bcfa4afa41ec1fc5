import { CommanderError } from "commander";
import { constants } from "node:os";
import { InputError, MorphigaError } from "../host/index.ts";
import { printNote } from "./terminal.ts";

/** Results could not be written, as on a full disk. */
export class OutputError extends MorphigaError {}

/** The user or a scheduler asked for a stop. */
export class Interruption extends MorphigaError {
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`stopped by ${signal}`);
    this.signal = signal;
  }
}

/** Tells the user what went wrong, and gives the exit code. Only a fault of our own shows its stack. */
export function reportFailure(error: unknown): number {
  // Commander has printed its message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interruption) return 128 + constants.signals[error.signal];
  if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
    printNote("error: this machine has too little memory for the mesh. Use fewer elements or a lower degree.");
    return 1;
  }
  // The system's own errors, such as a folder that may not be read, name their cause and their path.
  if (error instanceof MorphigaError || (error instanceof Error && "syscall" in error)) {
    printNote(`error: ${error.message}`);
    return error instanceof InputError ? 2 : 1;
  }
  printNote(`error: a fault in Morphiga itself; please report it.\n${error instanceof Error ? error.stack : error}`);
  return 1;
}
