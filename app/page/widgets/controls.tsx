import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "./icon.tsx";

export function Section({
  title,
  name,
  aside,
  children,
}: {
  title: string;
  name?: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="section">
      <header>
        <h3>
          {title} {name && <var>{name}</var>}
        </h3>
        {aside}
      </header>
      {children}
    </section>
  );
}

interface Control<Value> {
  label: string;
  value: Value;
  onChange(value: Value): unknown;
}

export function Select<Value extends string>({
  label,
  value,
  options,
  onChange,
}: Control<Value> & { options: readonly (readonly [Value, string])[] }): JSX.Element {
  return (
    <label class="row">
      <span>{label}</span>
      <select value={value} onChange={({ currentTarget }) => onChange(currentTarget.value as Value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Toggle({ label, value, onChange, disabled }: Control<boolean> & { disabled?: boolean }): JSX.Element {
  return (
    <label class="toggle">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      {label}
    </label>
  );
}

export function Range({
  label,
  value,
  min,
  max,
  steps = 200,
  text,
  onChange,
}: Control<number> & { min: number; max: number; steps?: number; text?: string }): JSX.Element {
  // Whole positions, so that a browser's rounding of tiny steps does not matter.
  const position = Math.round((steps * (value - min)) / (max - min));
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={text ?? String(value)}
      min={0}
      max={steps}
      value={position}
      style={{ "--filled": `${(100 * position) / steps}%` }}
      onInput={({ currentTarget }) => onChange(min + ((max - min) * currentTarget.valueAsNumber) / steps)}
    />
  );
}

/** What is typed stays as it is until the focus leaves, whatever becomes of the value. */
export function TextInput({
  label,
  value,
  onChange,
  ...rest
}: Control<string> & {
  placeholder?: string;
  "aria-invalid"?: boolean;
  "aria-describedby"?: string;
  long?: boolean;
}): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const { long, ...attributes } = rest;
  const shared = {
    ...attributes,
    "aria-label": label,
    value: typed ?? value,
    spellcheck: false,
    autocapitalize: "off" as const,
    autocomplete: "off",
    onBlur: () => setTyped(undefined),
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      setTyped(currentTarget.value);
      onChange(currentTarget.value.replaceAll("\n", " "));
    },
  };
  return long ? (
    <textarea rows={1} {...shared} onKeyDown={(event) => event.key === "Enter" && event.preventDefault()} />
  ) : (
    <input type="text" {...shared} />
  );
}

export function NumberInput({ label, value, onChange }: Control<number>): JSX.Element {
  const read = (text: string): number => (text.trim() ? Number(text.replace("−", "-")) : NaN);
  return (
    <TextInput
      label={label}
      value={String(value)}
      onChange={(text) => Number.isFinite(read(text)) && onChange(read(text))}
    />
  );
}

export function NumberRow(props: Control<number>): JSX.Element {
  return (
    <label class="row">
      <span>{props.label}</span>
      <NumberInput {...props} />
    </label>
  );
}

/** Asks for a name that is not yet taken. */
export function Adder({
  what,
  taken,
  onAdd,
}: {
  what: string;
  taken: string[];
  onAdd(name: string): unknown;
}): JSX.Element {
  const [name, setName] = useState("");
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    onAdd(name.trim());
    setName("");
  };
  return (
    <form class="adder" onSubmit={onSubmit}>
      <input
        type="text"
        aria-label={`Name of a new ${what}`}
        placeholder={`new ${what}`}
        autocapitalize="off"
        value={name}
        onInput={({ currentTarget }) => setName(currentTarget.value)}
      />
      <button class="button" aria-label={`Add the ${what}`} disabled={!name.trim() || taken.includes(name.trim())}>
        <Icon name="plus" /> Add
      </button>
    </form>
  );
}
