import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { fault } from "../apply.ts";
import {
  attempt,
  busy,
  changeSettings,
  dismiss,
  loaded,
  type Notice,
  notices,
  running,
  sentence,
  shownSpecies,
  tool,
  view,
} from "../state.ts";
import { IconButton } from "../widgets/icon.tsx";
import { Handles } from "./handles.tsx";
import { Tools } from "./tools.tsx";
import { Transport } from "./transport.tsx";

const INFO_MS = 9000;

function NoticeCard({ notice }: { notice: Notice }): JSX.Element {
  const { topic, tone, text, action } = notice;
  useEffect(() => {
    if (tone !== "info" || action) return;
    const timer = setTimeout(() => dismiss(topic), INFO_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  const act = (): unknown => {
    dismiss(topic);
    return attempt(action!.run);
  };
  return (
    <div class={`notice ${tone}`} data-topic={topic} role={tone === "error" ? "alert" : "status"}>
      <p>{text}</p>
      {action && (
        <button class="button" onClick={act}>
          {action.label}
        </button>
      )}
      <IconButton icon="close" label="Dismiss" onClick={() => dismiss(topic)} />
    </div>
  );
}

function Notices(): JSX.Element {
  return (
    <div class="notices">
      {fault.value && (
        <div class="notice error" data-topic="fault" role="alert">
          <p>
            {sentence(fault.value.message)}{" "}
            {running.value && <span class="hint">The last good problem is still shown.</span>}
          </p>
        </div>
      )}
      {notices.value.map((notice) => (
        <NoticeCard key={notice.topic} notice={notice} />
      ))}
    </div>
  );
}

function SpeciesChoice(): JSX.Element {
  return (
    <div class="segments" role="group" aria-label="The species to show">
      {loaded.value?.species.map((name) => (
        <button
          key={name}
          aria-pressed={name === shownSpecies.value}
          onClick={() => changeSettings({ species: name, range: undefined })}
        >
          {name}
        </button>
      ))}
    </div>
  );
}

const holdView = (holder: HTMLElement | null): void => holder?.append(view);

export function Stage(): JSX.Element {
  return (
    <main class="stage">
      <header class="caption">
        <div>
          <h2>{running.value ? (running.value.name ?? "Untitled problem") : "Starting…"}</h2>
          <p>{running.value?.description}</p>
        </div>
        <Tools />
        <SpeciesChoice />
      </header>
      <div class="picture" aria-busy={busy.value}>
        <div ref={holdView} />
        {tool.value === "reshape" && <Handles />}
      </div>
      <Notices />
      <Transport />
    </main>
  );
}
