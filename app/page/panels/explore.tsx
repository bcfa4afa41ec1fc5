import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { change, openings } from "../apply.ts";
import { keysAt, valueAt } from "../draft.ts";
import { measurements } from "../history.ts";
import { loaded, running, shownSpecies } from "../state.ts";
import { Range, Section } from "../widgets/controls.tsx";
import { Field, Form } from "../widgets/field.tsx";
import { Plot } from "../widgets/plot.tsx";
import { Stability } from "./stability.tsx";

const MOST_PROBES_PLOTTED = 8;

/** It spans 0 to twice the value that was opened or last typed beyond its ends. */
function Slider({ name }: { name: string }): JSX.Element {
  const path = ["parameters", name];
  const written = valueAt(path);
  const value = typeof written === "number" ? written : (running.value?.parameters?.[name] ?? 0);
  const endsFor = (middle: number): number[] =>
    middle === 0 ? [-1, 1] : [Math.min(0, 2 * middle), Math.max(0, 2 * middle)];
  const ends = useRef(endsFor(value));
  if (value < ends.current[0] || value > ends.current[1]) ends.current = endsFor(value);
  const [min, max] = ends.current;
  const slide = (to: number): unknown => change([path, Math.min(max, Math.max(min, Number(to.toPrecision(4))))]);
  return (
    <div class="slider">
      <Field label={name} path={path} changes={(typed) => [[path, typed ?? ""]]} />
      <Range label={`${name} slider`} value={value} min={min} max={max} steps={400} onChange={slide} />
    </div>
  );
}

function Plots(): JSX.Element {
  const [history, species] = [measurements.value, loaded.value?.species ?? []];
  const times = history.map(({ time }) => time);
  const shown = species.indexOf(shownSpecies.value);
  const probes = running.value?.output?.probes?.slice(0, MOST_PROBES_PLOTTED) ?? [];
  return (
    <>
      <Section title="Integrals over time">
        <Plot
          description="The integral of each species over time"
          across="t"
          labels={species.map((name) => `∫${name}`)}
          data={[times, ...species.map((_, s) => history.map(({ integrals }) => integrals[s]))]}
        />
      </Section>
      <Section title="Probes">
        {probes.length > 0 && (
          <Plot
            description="The shown species at each probe over time"
            across="t"
            labels={probes.map(
              (point) => `${shownSpecies.value}(${point.map((at) => Number(at.toPrecision(4))).join(", ")})`,
            )}
            data={[times, ...probes.map((_, i) => history.map((entry) => entry.probes[shown]?.[i]))]}
          />
        )}
        <Form>
          <Field label="Points" of="the probes" path={["output", "probes"]} placeholder="[[x, y], [x, y]]" />
        </Form>
      </Section>
    </>
  );
}

export function ExplorePanel(): JSX.Element {
  const names = keysAt(["parameters"]);
  return (
    <>
      <Form>
        <Section title="Parameters">
          {names.map((name) => (
            <Slider key={`${openings.value} ${name}`} name={name} />
          ))}
          {names.length === 0 && (
            <p class="hint">This problem has none. Add one on the Equations tab to get a slider.</p>
          )}
        </Section>
      </Form>
      <Stability />
      <Plots />
    </>
  );
}
