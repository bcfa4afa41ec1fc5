import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Analysis, SteadyState } from "../../../host/studies.ts";
import { formatNumber } from "../../view/numbers.ts";
import { running, sentence } from "../state.ts";
import { Section, Select } from "../widgets/controls.tsx";
import { Plot } from "../widgets/plot.tsx";

const SLIDER_PAUSE_MS = 120;

const VERDICTS: Record<SteadyState["instability"], string> = {
  none: "No instability",
  turing: "Turing instability",
  wave: "Wave instability",
  hopf: "Oscillates",
  uniform: "Unstable",
};

function useAnalysis(): Analysis | Error | undefined {
  const [outcome, setOutcome] = useState<Analysis | Error>();
  const problem = running.value;
  useEffect(() => {
    if (!problem) return;
    let wanted = true;
    const timer = setTimeout(async () => {
      const found = await import("../../../host/studies.ts")
        .then(({ analyse }) => analyse(problem))
        .catch((error: Error) => error);
      if (wanted) setOutcome(found);
    }, SLIDER_PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [problem]);
  return outcome;
}

function StateDetails({ state: { pattern, dispersion } }: { state: SteadyState }): JSX.Element {
  const data = useMemo(() => dispersion && [dispersion.wavenumbers, dispersion.growth], [dispersion]);
  return (
    <>
      {pattern && (
        <p class="hint">
          Waves of length <b>{formatNumber(pattern.wavelength, 3)}</b> grow fastest. The suggested mesh has{" "}
          {pattern.mesh.elements.join(" × ")} elements, and this one is{" "}
          {pattern.resolved ? "at least as fine" : <b>coarser</b>}.
        </p>
      )}
      {data && (
        <Plot
          description="The growth rate against the wavenumber"
          across="wavenumber"
          labels={["growth rate"]}
          data={data}
          filled
        />
      )}
    </>
  );
}

/** The linear analysis of the uniform steady states, which follows the sliders. */
export function Stability(): JSX.Element {
  const analysis = useAnalysis();
  const [chosen, setChosen] = useState("0");
  if (!analysis || analysis instanceof Error) {
    return (
      <Section title="Linear stability">
        <p class="hint">{analysis ? sentence(analysis.message) : "Looking for steady states…"}</p>
      </Section>
    );
  }
  const { species, states } = analysis;
  const index = Number(chosen) < states.length ? chosen : "0";
  const state: SteadyState | undefined = states[Number(index)];
  const describe = ({ values }: SteadyState): string =>
    values.map((value, s) => `${species[s]} = ${formatNumber(value, 3)}`).join(", ");
  const verdict = state && (
    <span class={`chip ${state.instability}`}>
      {state.stability === "marginal" && state.instability === "none" ? "Marginal" : VERDICTS[state.instability]}
    </span>
  );
  return (
    <Section title="Linear stability" aside={verdict}>
      {state && (
        <Select
          label="Steady state"
          value={index}
          options={states.map((each, i) => [String(i), describe(each)])}
          onChange={setChosen}
        />
      )}
      {state && <StateDetails state={state} />}
      {[...(state?.notes ?? []), ...analysis.notes].map((note) => (
        <p key={note} class="hint">
          {note}
        </p>
      ))}
    </Section>
  );
}
