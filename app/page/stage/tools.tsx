import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { openings } from "../apply.ts";
import { attempt, domainSize, settings, shownSpecies, status, tool, view } from "../state.ts";
import { NumberRow, Range } from "../widgets/controls.tsx";
import { IconButton } from "../widgets/icon.tsx";
import { canReshape } from "./handles.tsx";

/** As a fraction of the domain's size. */
const brushSize = signal(0.05);
const brushValue = signal(1);

function BrushOptions(): JSX.Element {
  const species = shownSpecies.value;
  // The top of the colour bar, or well above it where the field is still nearly even.
  useLayoutEffect(() => {
    const suggest = (): void => {
      const [min, max] = status.peek()?.range ?? [0, 1];
      brushValue.value = Number((max - min > 0.3 * Math.abs(max) ? max : max + 0.5 * Math.abs(max)).toPrecision(2));
    };
    if (status.peek()?.species === species) return suggest();
    view.addEventListener("frame", suggest, { once: true });
  }, [species, openings.value]);
  const brush = { value: brushValue.value, radius: brushSize.value * domainSize.value };
  useLayoutEffect(() => {
    void attempt(() => view.configure({ brush }));
    return () => void attempt(() => view.configure({ brush: undefined }));
  }, [brush.value, brush.radius]);
  return (
    <div class="tool-options">
      <NumberRow
        label={`Paint ${species} =`}
        value={brushValue.value}
        onChange={(value) => (brushValue.value = value)}
      />
      <label class="row">
        <span>Size</span>
        <Range
          label="Size of the brush"
          value={brushSize.value}
          min={0.01}
          max={0.25}
          steps={48}
          onChange={(size) => (brushSize.value = size)}
        />
      </label>
    </div>
  );
}

export function Tools(): JSX.Element {
  const current = tool.value === "reshape" && !canReshape.value ? "move" : tool.value;
  const controlNet = current === "reshape" || settings.value.controlNet;
  useLayoutEffect(() => void attempt(() => view.configure({ controlNet })), [controlNet, settings.value.controlNet]);
  return (
    <div class="tools">
      <div class="rail" role="group" aria-label="Tools">
        <IconButton
          icon="move"
          label="Move the camera"
          pressed={current === "move"}
          onClick={() => (tool.value = "move")}
        />
        <IconButton icon="brush" label="Paint" pressed={current === "brush"} onClick={() => (tool.value = "brush")} />
        <IconButton
          icon="reshape"
          label="Reshape a planar domain"
          pressed={current === "reshape"}
          disabled={!canReshape.value}
          onClick={() => (tool.value = "reshape")}
        />
      </div>
      {current === "brush" && <BrushOptions />}
    </div>
  );
}
