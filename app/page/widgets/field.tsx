import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { InputError } from "../../../host/index.ts";
import { type Change, fault, textWith, typeText } from "../apply.ts";
import { draft, inline, type Path, valueAt } from "../draft.ts";
import { sentence } from "../state.ts";
import { TextInput } from "./controls.tsx";

/** A number, a list in JSON, an expression, or nothing. */
function valueOf(typed: string): unknown {
  if (typed.trim() === "") return undefined;
  try {
    const value: unknown = JSON.parse(typed);
    return Number.isFinite(value) || Array.isArray(value) ? value : typed;
  } catch {
    return typed;
  }
}

/** The mistake at or within a place in the problem. */
export function mistakeAt(path: Path): InputError | undefined {
  const error = fault.value;
  return error instanceof InputError && path.every((key, i) => error.place.path?.[i] === key) ? error : undefined;
}

export function Mistake({
  error,
  source,
  id,
}: {
  error?: InputError;
  source?: unknown;
  id?: string;
}): JSX.Element | null {
  if (!error) return null;
  const { offset } = error.place;
  return (
    <p class="mistake" id={id}>
      {offset !== undefined && typeof source === "string" && (
        <code>
          {offset > 24 && "…"}
          {source.slice(Math.max(0, offset - 24), offset)}
          <mark>{source[offset] ?? " "}</mark>
          {source.slice(offset + 1, offset + 13)}
        </code>
      )}
      {sentence(error.reason)}
    </p>
  );
}

interface FieldProps {
  label: string;
  /** Tells it from others with the same label, for a screen reader. */
  of?: string;
  path: Path;
  placeholder?: string;
  /** By default the value is put at `path`. */
  changes?(value: unknown): Change[];
}

/** One value of the problem, with its mistake marked in place. */
export function Field({ label, of, path, placeholder, changes = (value) => [[path, value]] }: FieldProps): JSX.Element {
  const [value, error, id] = [valueAt(path), mistakeAt(path), useId()];
  return (
    <div class="field">
      <label class="row">
        <span>{label}</span>
        <TextInput
          long
          label={of ? `${label} of ${of}` : label}
          value={typeof value === "string" ? value : value === undefined ? "" : inline(value)}
          placeholder={placeholder}
          aria-invalid={error !== undefined}
          aria-describedby={error && id}
          onChange={(typed) => typeText(textWith(...changes(valueOf(typed))))}
        />
      </label>
      <Mistake error={error} source={value} id={id} />
    </div>
  );
}

/** Forms can change the text only while it is JSON. */
export function Form({ children }: { children: ComponentChildren }): JSX.Element {
  return draft.value === undefined ? (
    <p class="hint section">The problem is not valid JSON. Mend it on the JSON tab.</p>
  ) : (
    <>{children}</>
  );
}
