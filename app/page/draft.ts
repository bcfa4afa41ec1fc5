import { computed, signal } from "@preact/signals";
import { applyEdits, findNodeAtLocation, getNodeValue, modify, type ParseError, parseTree } from "jsonc-parser";

export type Path = (string | number)[];

/** The problem file as it is being edited. The forms change it in place, so its comments stay. */
export const text = signal("");

/** Undefined while the text is not JSON. Its objects have no prototype, and it may have any shape. */
export function parseDraft(source: string): unknown {
  const errors: ParseError[] = [];
  try {
    const tree = parseTree(source, errors, { allowTrailingComma: true });
    return tree?.type === "object" && errors.length === 0 ? getNodeValue(tree) : undefined;
  } catch {
    // Nested too deeply, which the reader reports.
    return undefined;
  }
}

export const draft = computed(() => parseDraft(text.value));

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function valueAt(path: Path): unknown {
  return path.reduce<unknown>(
    (parent, key) =>
      typeof parent === "object" && parent && Object.hasOwn(parent, key) ? Reflect.get(parent, key) : undefined,
    draft.value,
  );
}

export function keysAt(path: Path): string[] {
  const value = valueAt(path);
  return isObject(value) ? Object.keys(value) : [];
}

/** On one line, as people write it. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return entries.length
    ? `{ ${entries.map(([key, entry]) => `${JSON.stringify(key)}: ${inline(entry)}`).join(", ")} }`
    : "{}";
}

/** Objects are spread over lines where they are long, and lists of numbers never are. */
export function layOut(value: unknown, indent = ""): string {
  const flat = inline(value);
  const spreads = isObject(value) || (Array.isArray(value) && value.some(isObject));
  if (!spreads || (flat.length < 80 && indent)) return flat;
  const inner = `${indent}  `;
  const lines = Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .map(([key, entry]) => `${inner}${isObject(value) ? `${JSON.stringify(key)}: ` : ""}${layOut(entry, inner)}`);
  const [open, close] = isObject(value) ? "{}" : "[]";
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/** `undefined` removes the key. */
export function edited(source: string, path: Path, value: unknown): string {
  const tree = parseTree(source, [], { allowTrailingComma: true })!;
  if (value === undefined && !findNodeAtLocation(tree, path)) return source;
  // A new key is put in first and laid out by the library, which would also spread out a value that we give it.
  const isNew = value === undefined || !findNodeAtLocation(tree, path);
  const formattingOptions = path.length === 1 ? { insertSpaces: true, tabSize: 2 } : undefined;
  const keyed = isNew
    ? applyEdits(source, modify(source, path, value === undefined ? value : 0, { formattingOptions }))
    : source;
  if (value === undefined) return keyed;
  const { offset, length } = findNodeAtLocation(parseTree(keyed, [], { allowTrailingComma: true })!, path)!;
  return keyed.slice(0, offset) + layOut(value, "  ".repeat(path.length)) + keyed.slice(offset + length);
}
