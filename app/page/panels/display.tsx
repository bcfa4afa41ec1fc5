import { effect, signal } from "@preact/signals";
import type { JSX } from "preact";
import { COLOUR_MAPS } from "../../../host/renderer.ts";
import { gradientOf } from "../../view/chrome.ts";
import { formatWithin } from "../../view/numbers.ts";
import { currentPatches, dimension } from "../geometry.ts";
import { rememberInAddress } from "../open.ts";
import { attempt, changeSettings, loaded, running, settings, status, view } from "../state.ts";
import { NumberRow, Range, Section, Select, Toggle } from "../widgets/controls.tsx";

/** Per axis, as a fraction of the volume's extent. Undefined leaves the choice to the renderer. */
const cut = signal<(number | undefined)[]>();
effect(() => void (currentPatches.value && (cut.value = undefined)));

function Slices(): JSX.Element {
  const { min, max } = loaded.value!.bounds;
  const fractions = cut.value ?? [0.5, 0.5, 0.5];
  const place = (c: number, fraction?: number) =>
    fraction === undefined ? undefined : min[c] + fraction * (max[c] - min[c]);
  const move = (c: number, fraction?: number): void => {
    const [x, y, z] = (cut.value = fractions.with(c, fraction)).map((each, axis) => place(axis, each));
    void attempt(() => view.aim({ cut: { x, y, z } }));
  };
  return (
    <Section title="Slices">
      {[..."xyz"].map((axis, c) => (
        <div key={axis} class="row">
          <Toggle
            label={`Cut at ${axis}`}
            value={fractions[c] !== undefined}
            onChange={(on) => move(c, on ? 0.5 : undefined)}
          />
          <Range
            label={`Position of the cut along ${axis}`}
            value={fractions[c] ?? 0.5}
            text={formatWithin(place(c, fractions[c] ?? 0.5)!, max[c] - min[c])}
            min={0.02}
            max={0.98}
            steps={96}
            onChange={(to) => move(c, to)}
          />
        </div>
      ))}
      <p class="hint">What lies on your side of all the cuts is taken away. One cut gives a plain slice.</p>
    </Section>
  );
}

function Colours(): JSX.Element {
  const { colourMap = "viridis", range } = settings.value;
  const hold = (on: boolean): void => {
    const [min, max] = status.peek()?.range ?? [0, 1];
    const rounded = (value: number): number => Number(formatWithin(value, max - min).replaceAll("−", "-"));
    changeSettings({ range: on ? [rounded(min), rounded(max)] : undefined });
  };
  return (
    <Section title="Colours">
      <div class="swatches">
        {COLOUR_MAPS.map((name) => (
          <button key={name} aria-pressed={name === colourMap} onClick={() => changeSettings({ colourMap: name })}>
            <span style={{ background: gradientOf(name) }} /> {name}
          </button>
        ))}
      </div>
      <Toggle label="Hold the range" value={range !== undefined} onChange={hold} />
      {range && (
        <NumberRow
          label="From"
          value={range[0]}
          onChange={(min) => min < range[1] && changeSettings({ range: [min, range[1]] })}
        />
      )}
      {range && (
        <NumberRow
          label="To"
          value={range[1]}
          onChange={(max) => max > range[0] && changeSettings({ range: [range[0], max] })}
        />
      )}
    </Section>
  );
}

/** A new page, since a canvas keeps its kind of context. The address holds the problem. */
async function chooseBackend(backend: string): Promise<void> {
  await rememberInAddress();
  const query = new URLSearchParams(location.search);
  query.set("backend", backend);
  location.search = String(query);
}

export function DisplayPanel(): JSX.Element {
  const { mesh = false, controlNet = false, velocity = false } = settings.value;
  return (
    <>
      <Colours />
      {dimension.value === 3 && loaded.value?.bounds.min.length === 3 && <Slices />}
      <Section title="Overlays">
        <Toggle label="Mesh" value={mesh} onChange={(on) => changeSettings({ mesh: on })} />
        <Toggle label="Control net" value={controlNet} onChange={(on) => changeSettings({ controlNet: on })} />
        <Toggle
          label="Velocity"
          value={velocity}
          disabled={!running.value?.velocity}
          onChange={(on) => changeSettings({ velocity: on })}
        />
      </Section>
      <Section title="Camera">
        <p class="hint">
          Drag to turn or move, hold Shift to move, and scroll or pinch to zoom. On the picture the arrow keys, + and −
          do the same, and Space plays and pauses.
        </p>
        <button
          class="button"
          onClick={() => attempt(() => view.aim({ azimuth: undefined, elevation: undefined, zoom: 1, pan: [0, 0] }))}
        >
          Reset the camera
        </button>
      </Section>
      <Section title="Solver">
        <Select
          label="Backend"
          value={view.getAttribute("backend")!}
          options={[
            ["auto", "The fastest"],
            ["gpu", "WebGPU (f32)"],
            ["cpu", "CPU, in a worker (f64)"],
          ]}
          onChange={chooseBackend}
        />
        <p class="hint">
          Running on: {loaded.value?.adapter}. {loaded.value?.fallback}
        </p>
      </Section>
    </>
  );
}
