import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { download, saveCheckpoint, savePicture, saveProblem, saveVtk } from "../save.ts";
import { attempt, running, view } from "../state.ts";
import { NumberRow, Section, Select } from "../widgets/controls.tsx";

const BACKGROUNDS = { dark: [13, 16, 22], white: [255, 255, 255] } as const;

const width = signal(1280);
const height = signal(1080);
const background = signal<keyof typeof BACKGROUNDS>("dark");
const seconds = signal(8);
const chosenSpan = signal<number>();
const recording = signal<{ stop: AbortController; fraction: number }>();

async function saveVideo(span: number): Promise<void> {
  const stop = new AbortController();
  recording.value = { stop, fraction: 0 };
  try {
    const { recordVideo } = await import("../video.ts");
    const { bytes, extension, type } = await recordVideo(view, {
      width: width.value,
      height: height.value,
      background: BACKGROUNDS[background.value],
      seconds: seconds.value,
      span,
      signal: stop.signal,
      onProgress: (fraction) => (recording.value = { stop, fraction }),
    });
    download(bytes, extension, type);
  } finally {
    recording.value = undefined;
  }
}

function Action({ label, work }: { label: string; work(): unknown }): JSX.Element {
  return (
    <button class="button" onClick={() => attempt(work)}>
      {label}
    </button>
  );
}

export function ExportPanel(): JSX.Element {
  const span = chosenSpan.value ?? running.value?.time.end ?? 1;
  return (
    <>
      <Section title="Picture">
        <NumberRow label="Width" value={width.value} onChange={(value) => (width.value = value)} />
        <NumberRow label="Height" value={height.value} onChange={(value) => (height.value = value)} />
        <Select
          label="Background"
          value={background.value}
          options={[
            ["dark", "Dark"],
            ["white", "White"],
          ]}
          onChange={(value) => (background.value = value)}
        />
        <div class="chips">
          <Action
            label="PNG as shown"
            work={() => savePicture(view.picture(width.value, height.value, BACKGROUNDS[background.value]))}
          />
          <Action label="PNG with axes" work={() => savePicture(view.figure(width.value, height.value))} />
        </div>
      </Section>
      <Section title="Video">
        <NumberRow label="Time to cover" value={span} onChange={(value) => (chosenSpan.value = value)} />
        <NumberRow label="Seconds" value={seconds.value} onChange={(value) => (seconds.value = value)} />
        {recording.value ? (
          <div class="chips">
            <Action label="Stop and save" work={() => recording.value?.stop.abort()} />
            <progress aria-label="Recording" value={recording.value.fraction} />
          </div>
        ) : (
          <Action label="Record a video" work={() => saveVideo(span)} />
        )}
        <p class="hint">
          It starts from the present state, at the picture's size. Reset first to record from the start.
        </p>
      </Section>
      <Section title="Data">
        <div class="chips">
          <Action label="Problem file" work={saveProblem} />
          <Action label="VTK" work={saveVtk} />
          <Action label="Checkpoint" work={saveCheckpoint} />
        </div>
        <p class="hint">
          VTK opens in ParaView. A checkpoint holds the problem and its state: open it here, or carry on with the
          morphiga command.
        </p>
      </Section>
    </>
  );
}
