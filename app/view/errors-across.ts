import { transferHandlers } from "comlink";
import { InputError, MorphigaError, type Place, SolveError } from "../../host/index.ts";

interface PlainError {
  name: string;
  message: string;
  reason?: string;
  place?: Place;
  time?: number;
  species?: string;
}

function revive({ name, message, reason, place, time, species }: PlainError): Error {
  if (name === "InputError") return new InputError(reason!, place);
  if (name === "SolveError") return new SolveError(message, time!, species);
  return name === "MorphigaError" ? new MorphigaError(message) : Object.assign(new Error(message), { name });
}

/** Lets our errors keep their class and place on the way out of a worker. Both sides call it. */
export function keepErrorClasses(): void {
  const plain = (error: Error): [PlainError, Transferable[]] => [
    { ...error, name: error.name, message: error.message },
    [],
  ];
  const { canHandle } = transferHandlers.get("throw")!;
  transferHandlers.set("throw", {
    canHandle,
    serialize: (thrown) => plain((thrown as { value: Error }).value),
    deserialize(error) {
      throw revive(error as PlainError);
    },
  });
  transferHandlers.set("error", {
    canHandle: (value): value is Error => value instanceof Error,
    serialize: (error) => plain(error as Error),
    deserialize: (error) => revive(error as PlainError),
  });
}
