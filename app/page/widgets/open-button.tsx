import type { JSX } from "preact";
import { openFiles } from "../open.ts";
import { Icon } from "./icon.tsx";

export function OpenButton({ label, quiet }: { label: string; quiet?: boolean }): JSX.Element {
  const onChange = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    void openFiles([...input.files!]);
    input.value = "";
  };
  return (
    <label class={quiet ? "button quiet" : "button"} title="A geometry, a problem or a checkpoint">
      <Icon name="open" /> <span>{label}</span>
      <input class="unseen" type="file" multiple aria-label={label} onChange={onChange} />
    </label>
  );
}
