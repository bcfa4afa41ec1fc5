import type { JSX } from "preact";
import { formatNumber } from "../../view/numbers.ts";
import { SECONDS_TO_END } from "../../view/run.ts";
import { explainStop, restart } from "../events.ts";
import { changeSettings, loaded, playing, running, settings, status, view } from "../state.ts";
import { Range } from "../widgets/controls.tsx";
import { IconButton } from "../widgets/icon.tsx";

/** The slider's positions are powers of 2 of the view's usual speed, and its last is as fast as the device goes. */
const [SLOWEST, FASTEST] = [-5, 5];

function Speed(): JSX.Element {
  const usual = (running.value?.time.end ?? 1) / SECONDS_TO_END;
  const power = Math.min(FASTEST, Math.log2((settings.value.speed ?? usual) / usual));
  const text = power === FASTEST ? "max" : `${formatNumber(2 ** power, 2)}×`;
  const choose = (to: number): void =>
    changeSettings({ speed: to === FASTEST ? Infinity : to === 0 ? undefined : usual * 2 ** to });
  return (
    <label class="speed">
      <span>Speed</span>
      <Range
        label="Speed"
        value={power}
        text={text}
        min={SLOWEST}
        max={FASTEST}
        steps={FASTEST - SLOWEST}
        onChange={choose}
      />
      <span>{text}</span>
    </label>
  );
}

function Readouts(): JSX.Element {
  const { time = 0, stepsPerSecond = 0 } = status.value ?? {};
  const decimals = Math.max(0, 3 - Math.floor(Math.log10(running.value?.time.end ?? 1)));
  return (
    <>
      <span class="clock">
        <i>t</i> = {time < 1e7 && decimals < 8 ? time.toFixed(decimals) : formatNumber(time)}
      </span>
      <span class="rate">
        {playing.value && stepsPerSecond > 0 && `${formatNumber(stepsPerSecond, stepsPerSecond < 100 ? 2 : 3)} steps/s`}
      </span>
    </>
  );
}

export function Transport(): JSX.Element {
  const step = (): unknown => {
    view.pause();
    return view.step().catch(explainStop);
  };
  const engine = loaded.value;
  return (
    <div class="transport">
      <span class="main-button">
        <IconButton
          icon={playing.value ? "pause" : "play"}
          label={playing.value ? "Pause" : "Play"}
          onClick={() => (view.playing ? view.pause() : view.play())}
        />
      </span>
      <IconButton icon="step" label="Take one step" onClick={step} />
      <IconButton icon="reset" label="Reset to the initial data" onClick={restart} />
      <Readouts />
      <Speed />
      {engine && (
        <span class={`chip ${engine.backend}`} title={engine.fallback ?? engine.adapter}>
          {engine.backend === "gpu" ? "WebGPU" : "CPU"}
        </span>
      )}
    </div>
  );
}
