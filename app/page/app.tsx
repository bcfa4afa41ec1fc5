import { signal } from "@preact/signals";
import type { ComponentType, JSX } from "preact";
import logo from "./logo.svg";
import { openFiles } from "./open.ts";
import { DisplayPanel } from "./panels/display.tsx";
import { DomainPanel } from "./panels/domain.tsx";
import { EquationsPanel } from "./panels/equations.tsx";
import { ExplorePanel } from "./panels/explore.tsx";
import { ExportPanel } from "./panels/export.tsx";
import { Gallery } from "./panels/gallery.tsx";
import { JsonPanel } from "./panels/json.tsx";
import { share } from "./save.ts";
import { Stage } from "./stage/stage.tsx";
import { attempt } from "./state.ts";
import { Icon } from "./widgets/icon.tsx";
import { OpenButton } from "./widgets/open-button.tsx";

const PANELS: Record<string, ComponentType> = {
  Explore: ExplorePanel,
  Examples: Gallery,
  Equations: EquationsPanel,
  Domain: DomainPanel,
  View: DisplayPanel,
  JSON: JsonPanel,
  Export: ExportPanel,
};

/** With room for it, the gallery has a column of its own. */
const wideScreen = matchMedia("(min-width: 1180px)");
const wide = signal(wideScreen.matches);
wideScreen.addEventListener("change", ({ matches }) => (wide.value = matches));

const chosenTab = signal("Explore");
const dropping = signal(false);

function Tabs(): JSX.Element {
  const names = Object.keys(PANELS).filter((name) => name !== "Examples" || !wide.value);
  const current = names.includes(chosenTab.value) ? chosenTab.value : names[0];
  const Panel = PANELS[current];
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step === 0) return;
    chosenTab.value = names.at((names.indexOf(current) + step) % names.length)!;
    document.getElementById(`tab-${chosenTab.value}`)!.focus();
  };
  return (
    <aside class="side" aria-label="Controls">
      <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            key={name}
            id={`tab-${name}`}
            role="tab"
            aria-selected={name === current}
            aria-controls="panel"
            tabIndex={name === current ? 0 : -1}
            onClick={() => (chosenTab.value = name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div key={current} id="panel" class="panel" role="tabpanel" aria-labelledby={`tab-${current}`}>
        <Panel />
      </div>
    </aside>
  );
}

export function App(): JSX.Element {
  const onDragOver = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    dropping.value = true;
  };
  const onDrop = (event: DragEvent): void => {
    dropping.value = false;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    void openFiles([...event.dataTransfer.files]);
  };
  return (
    <div class="app" onDragOver={onDragOver} onDropCapture={onDrop}>
      <header class="top">
        <h1>
          <img src={logo} alt="" width={24} height={24} /> Morphiga
        </h1>
        <p class="motto">Advection, diffusion and reaction on exact geometry</p>
        <a class="button quiet" href="./bench.html" aria-label="Benchmark">
          <Icon name="gauge" /> <span>Benchmark</span>
        </a>
        <OpenButton label="Open" quiet />
        <button class="button primary" onClick={() => attempt(share)}>
          <Icon name="link" /> Share
        </button>
      </header>
      {wide.value && (
        <nav class="shelf" aria-label="Examples">
          <Gallery />
        </nav>
      )}
      <Stage />
      <Tabs />
      {dropping.value && (
        <div class="drop" onDragLeave={() => (dropping.value = false)}>
          <p>Drop a geometry, a problem or a checkpoint</p>
        </div>
      )}
    </div>
  );
}
