// The benchmark page. `?sizes=32,128&seconds=1` does what the command's options of those names do.
import { benchmark, type BenchmarkOptions, type BenchmarkReport } from "../../host/bench.ts";
import { reportNotes, reportTables, type Table } from "../../host/bench.ts";
import { version } from "../../package.json";

const run = document.querySelector<HTMLButtonElement>("#run")!;
const stop = document.querySelector<HTMLButtonElement>("#stop")!;
const save = document.querySelector<HTMLAnchorElement>("#save")!;
const progress = document.querySelector("progress")!;
const status = document.querySelector("#status")!;
const results = document.querySelector("#results")!;

function optionsInAddress(): BenchmarkOptions {
  const query = new URLSearchParams(location.search);
  const [sizes, seconds] = [query.get("sizes"), query.get("seconds")];
  return { sizes: sizes?.split(",").map(Number), seconds: seconds === null ? undefined : Number(seconds) };
}

function tableElement({ title, rows }: Table): HTMLElement {
  const table = document.createElement("table");
  table.createCaption().textContent = title;
  rows.forEach((cells, i) => {
    const row = table.insertRow();
    cells.forEach((text, k) => {
      row.appendChild(document.createElement(i === 0 || k === 0 ? "th" : "td")).textContent = text;
    });
  });
  const section = document.createElement("section");
  section.append(table);
  return section;
}

function say(text: string, failed = false): void {
  status.textContent = text;
  status.classList.toggle("failed", failed);
}

function show(report: BenchmarkReport): void {
  results.replaceChildren(...reportTables(report).map(tableElement));
  URL.revokeObjectURL(save.href);
  const text = `${JSON.stringify({ ...report, morphiga: version }, undefined, 2)}\n`;
  save.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  save.hidden = false;
  say(["Done.", ...reportNotes(report)].join(" "));
}

function setBusy(busy: boolean): void {
  run.disabled = busy;
  stop.hidden = progress.hidden = !busy;
}

run.onclick = async () => {
  const controller = new AbortController();
  stop.onclick = () => controller.abort();
  const onProgress: BenchmarkOptions["onProgress"] = ({ task, fraction }) => {
    say(`Timing ${task}…`);
    progress.value = fraction;
  };
  setBusy(true);
  try {
    show(await benchmark({ ...optionsInAddress(), signal: controller.signal, onProgress }));
  } catch (error) {
    if (controller.signal.aborted) say("Stopped.");
    else say(`The benchmark could not run: ${(error as Error).message}`, true);
  } finally {
    setBusy(false);
  }
};
setBusy(false);
