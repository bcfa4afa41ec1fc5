import * as v from "valibot";
import { InputError } from "../errors.ts";
import { listNames, suggestion } from "../expression/names.ts";
import { parseExpression } from "../expression/parse.ts";
import { quote } from "../formats/numbers.ts";

export type Schema = v.GenericSchema;

export function isRecord(input: unknown): input is Record<string, unknown> {
  return typeof input === "object" && input !== null && !Array.isArray(input) && !ArrayBuffer.isView(input);
}

export function describeValue(input: unknown): string {
  if (typeof input === "string") return quote(input);
  if (typeof input === "function") return "a function";
  if (typeof input !== "object" || input === null) return String(input);
  return isRecord(input) ? "an object" : "a list";
}

const expected = (what: string, input: unknown): string => `Expected ${what}, but found ${describeValue(input)}.`;
const expecting = (what: string) => (issue: { input: unknown }) => expected(what, issue.input);

/** `prepare` runs first. It may convert the input, or throw an InputError whose path holds at most one key. */
export function prepared(prepare: (input: unknown) => unknown, schema: Schema): Schema {
  const action = v.rawTransform<unknown, unknown>(({ dataset: { value: input }, addIssue, NEVER }) => {
    try {
      return prepare(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const key = error.place.path?.[0];
      const item = { type: "unknown", origin: "key", input, key, value: undefined } as const;
      addIssue({ message: error.reason, path: key === undefined ? undefined : [item] });
      return NEVER;
    }
  });
  return v.pipe(v.unknown(), action, schema);
}

/** A number in quotes may be any constant expression, such as "2*pi". */
function unquote(input: unknown): unknown {
  if (typeof input !== "string" || input.trim() === "") return input;
  const expression = parseExpression(input);
  return expression.kind === "number" ? expression.value : input;
}

export function real(): Schema {
  const message = expecting("a finite number");
  return prepared(unquote, v.pipe(v.number(message), v.finite(message)));
}

export function between(above: number, below = Infinity): Schema {
  const message = expecting(`a number greater than ${above}${below < Infinity ? ` and less than ${below}` : ""}`);
  const bounded = v.pipe(v.number(message), v.finite(message), v.gtValue(above, message));
  return prepared(unquote, below < Infinity ? v.pipe(bounded, v.ltValue(below, message)) : bounded);
}

export function whole(least: number, most: number): Schema {
  const message = expecting(`a whole number from ${least} to ${most}`);
  return prepared(
    unquote,
    v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message)),
  );
}

export function text(): Schema {
  return v.string(expecting("text in quotes"));
}

export function formula(): Schema {
  const normalise = (input: unknown) => {
    const isDecimal = typeof input === "string" && /^\s*[-+−]?[\d.]{1,40}([ed][-+−]?\d+)?\s*$/i.test(input);
    const value = isDecimal ? unquote(input) : input;
    if (typeof value === "string" || Number.isFinite(value)) return value;
    throw new InputError(expected("a finite number or an expression in quotes", input));
  };
  return prepared(normalise, v.union([v.number(), v.string()]));
}

export function oneOf(options: string[]): Schema {
  return v.picklist(options, ({ input }) => {
    const nearest = typeof input === "string" ? suggestion(input, options) : "";
    return expected(`one of ${listNames(options)}`, input) + nearest;
  });
}

/** The length is checked before any entry is. */
export function list(item: Schema, most = Infinity, least = 0): Schema {
  const check = (input: unknown) => {
    if (!Array.isArray(input) && !(ArrayBuffer.isView(input) && "length" in input)) {
      throw new InputError(expected("a list in square brackets", input));
    }
    const entries = input as ArrayLike<unknown>;
    if (entries.length > most)
      throw new InputError(`The list has ${entries.length} entries, and the limit is ${most}.`);
    if (entries.length < least) throw new InputError(`The list has ${entries.length} entries, but needs ${least}.`);
    return Array.isArray(entries) ? entries : Array.from(entries);
  };
  const array = v.pipe(v.array(item), v.minLength(least));
  return prepared(check, most < Infinity ? v.pipe(array, v.maxLength(most)) : array);
}

function recordOf(input: unknown): Record<string, unknown> {
  if (!isRecord(input)) throw new InputError(expected("an object in curly brackets", input));
  return Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
}

export function unknownKey(key: string, known: string[]): InputError {
  const cure = `${suggestion(key, known, 0.75)} The keys here are ${listNames(known)}.`;
  return new InputError(`Unknown key ${quote(key)}.${cure}`, { path: [key.slice(0, 100)] });
}

/** Unknown keys are reported before missing ones, since a misspelt key is both. */
export function object(entries: Record<string, Schema>): Schema {
  const check = (input: unknown) => {
    const record = recordOf(input);
    const unknown = Object.keys(record).find((key) => !Object.hasOwn(entries, key));
    if (unknown !== undefined) throw unknownKey(unknown, Object.keys(entries));
    const missing = Object.keys(entries).find((key) => entries[key].type !== "optional" && !(key in record));
    if (missing) throw new InputError(`The key "${missing}" is missing.`);
    return record;
  };
  return prepared(check, v.strictObject(entries));
}

/** Keys that are hazardous on a JavaScript object. The validator would drop them silently. */
export const FORBIDDEN_KEYS = ["__proto__", "constructor", "prototype"];

/** An object whose keys the user chooses. */
export function named(value: Schema, most = Infinity): Schema {
  const check = (input: unknown) => {
    const record = recordOf(input);
    const keys = Object.keys(record);
    if (keys.length > most) throw new InputError(`There are ${keys.length} names here, and the limit is ${most}.`);
    const key = keys.find((name) => FORBIDDEN_KEYS.includes(name));
    if (key) throw new InputError(`"${key}" cannot be used as a name. Choose another.`, { path: [key] });
    return record;
  };
  return prepared(check, v.record(v.string(), value));
}

/**
 * A union whose member is picked by a look at the input, so that a message speaks of that member alone. The JSON
 * Schema is made with no input, and so sees all members.
 */
export function either(options: Schema[], pick: (input: unknown) => Schema): Schema {
  return v.lazy((input) => (input === undefined ? v.union(options, expecting("a value")) : pick(input)));
}

export function oneOrList(one: Schema, many: Schema): Schema {
  return either([one, many], (input) => (Array.isArray(input) ? many : one));
}

/** Refuses any input, with the InputError that `fault` makes for it. */
export function refusal(fault: (input: Record<string, unknown>) => InputError): Schema {
  return prepared((input) => {
    throw fault(recordOf(input));
  }, v.never());
}

export function required(schema: Schema, description: string): Schema {
  return v.pipe(schema, v.description(description));
}

export function optional(schema: Schema, description: string): Schema {
  return v.optional(required(schema, description));
}
