/** Where in a user's input a fault lies. */
export interface Place {
  file?: string;
  /** Keys from the root of the problem, such as `["species", "u", "reaction"]`. */
  path?: readonly (string | number)[];
  /** Characters from the start of the expression at `path`. */
  offset?: number;
  /** Counted from 1, as is `column`. */
  line?: number;
  column?: number;
}

function describePlace({ file, path, line, column }: Place): string {
  const position = [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined);
  const keys = path?.map((key, i) => (typeof key === "number" ? `[${key}]` : i > 0 ? `.${key}` : key)).join("");
  const where = file === undefined && line !== undefined ? `line ${position.join(":")}` : position.join(":");
  return [where, keys].filter(Boolean).join(": ");
}

/** The base of every error that Morphiga raises on purpose. */
export class MorphigaError extends Error {
  override name = "MorphigaError";
}

/** A problem, file or argument that cannot be used as given. */
export class InputError extends MorphigaError {
  override name = "InputError";
  /** The message without the place. */
  readonly reason: string;
  readonly place: Place;

  constructor(reason: string, place: Place = {}) {
    const where = describePlace(place);
    super(where ? `${where}: ${reason}` : reason);
    this.reason = reason;
    this.place = place;
  }

  /** The same fault, with more known about its place. What is known already is kept. */
  within(place: Place): InputError {
    return new InputError(this.reason, { ...place, ...this.place });
  }
}

/** A run that could not go on. The simulation keeps its last good state. */
export class SolveError extends MorphigaError {
  override name = "SolveError";
  readonly time: number;
  readonly species: string | undefined;

  constructor(message: string, time: number, species?: string) {
    super(message);
    this.time = time;
    this.species = species;
  }
}

/** WebGPU is missing, ran out of memory, rejected our work or lost the device. */
export class DeviceError extends MorphigaError {
  override name = "DeviceError";
  readonly kind: "unavailable" | "lost" | "out-of-memory" | "validation";

  constructor(kind: DeviceError["kind"], message: string) {
    super(message);
    this.kind = kind;
  }
}
