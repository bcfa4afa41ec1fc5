// The folder that `run --out` fills. At every moment each file in it is whole, and whatever one refers to is there.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Simulation, type Snapshot } from "../host/index.ts";
import { drawField, encodePng, encodePvd, encodeVtu, historyHeader, historyRow, safeFileName } from "../host/output.ts";
import { appendWhole, makeFolder, PARTIAL, writeAtomically, writing } from "./files.ts";
import { formatNumber } from "./format.ts";

const CHECKPOINT = "checkpoint.morphiga";
const HISTORY = "history.csv";
const SERIES = "solution.pvd";
const FRAMES = { png: /^frame-[\w+@-]+-(\d{5,})\.png$/, vtk: /^frame-(\d{5,})\.vtu$/ };
/** The .pvd file is written whole, so past this many frames it is brought up to date only now and then. */
const SHORT_SERIES = 1000;

export interface FrameFormats {
  png: boolean;
  vtk: boolean;
}

const numbered = (frame: number): string => String(frame).padStart(5, "0");
const gridFile = (frame: number): string => `vtk/frame-${numbered(frame)}.vtu`;

export class ResultsFolder {
  readonly path: string;
  readonly checkpointPath: string;
  private readonly formats: FrameFormats;
  /** Of the frames so far. A frame counts once its line is in the CSV, which is written after its other files. */
  private times: number[] = [];
  private series: { time: number; file: string }[] = [];

  constructor(path: string, formats: FrameFormats) {
    this.path = path;
    this.checkpointPath = join(path, CHECKPOINT);
    this.formats = formats;
  }

  get frames(): number {
    return this.times.length;
  }

  /** What to open first. */
  contents(): string {
    const { png, vtk } = this.formats;
    return [png && "pictures in png/", vtk && `${SERIES} for ParaView`, `numbers in ${HISTORY}`]
      .filter(Boolean)
      .join(", ");
  }

  holdsResults(): boolean {
    const named = [CHECKPOINT, HISTORY, SERIES].some((name) => existsSync(join(this.path, name)));
    return named || this.frameFiles().some(({ frame }) => frame < Infinity);
  }

  /** Takes the place of any earlier results. */
  async begin(simulation: Simulation): Promise<void> {
    makeFolder(this.path);
    this.remove([SERIES, HISTORY]);
    this.removeFramesFrom(0);
    await this.saveCheckpoint(simulation);
    await this.carryOn(simulation);
  }

  /** Drops what an earlier run wrote after the checkpoint that `simulation` started from. */
  async carryOn(simulation: Simulation): Promise<void> {
    const header = historyHeader(await simulation.snapshot());
    const historyPath = join(this.path, HISTORY);
    const history = existsSync(historyPath) ? readFileSync(historyPath, "utf8") : header;
    if (!history.startsWith(header)) {
      const cure = "Resume with the same probes, or resume from the checkpoint file into a new folder.";
      throw new InputError(`its columns are not those of this problem. ${cure}`, { file: historyPath });
    }
    // What follows the last line end is a line that a kill cut short.
    const whole = history.slice(header.length).split("\n").slice(0, -1);
    const rows = whole.filter((row) => parseFloat(row) <= simulation.time);
    this.times = rows.map(parseFloat);
    this.series = this.times
      .map((time, frame) => ({ time, file: gridFile(frame) }))
      .filter(({ file }) => existsSync(join(this.path, file)));
    this.writeSeries();
    writeAtomically(historyPath, header + rows.map((row) => `${row}\n`).join(""));
    this.removeFramesFrom(this.frames);
    for (const format of ["png", "vtk"] as const) if (this.formats[format]) makeFolder(join(this.path, format));
  }

  /** Does nothing if the frame for this time is there from before a resumption. */
  async addFrame(snapshot: Snapshot): Promise<void> {
    const { time, species } = snapshot;
    if (this.times.at(-1) === time) return;
    const frame = this.frames;
    for (const name of this.formats.png ? species : []) {
      const picture = await drawField(snapshot, name, { title: `${name} at t = ${formatNumber(time)}` });
      writeAtomically(join(this.path, `png/frame-${safeFileName(name)}-${numbered(frame)}.png`), encodePng(picture));
    }
    if (this.formats.vtk) {
      writeAtomically(join(this.path, gridFile(frame)), encodeVtu(snapshot));
      this.series.push({ time, file: gridFile(frame) });
      if (frame < SHORT_SERIES || frame % SHORT_SERIES === 0) this.writeSeries();
    }
    appendWhole(join(this.path, HISTORY), historyRow(snapshot));
    this.times.push(time);
  }

  async saveCheckpoint(simulation: Simulation): Promise<void> {
    if (this.frames > SHORT_SERIES) this.writeSeries();
    writeAtomically(this.checkpointPath, await simulation.checkpoint());
  }

  private writeSeries(): void {
    if (this.series.length > 0) writeAtomically(join(this.path, SERIES), encodePvd(this.series));
    else this.remove([SERIES]);
  }

  /** Our own files in png/ and vtk/. One that was never finished comes after all frames. */
  private frameFiles(): { file: string; frame: number }[] {
    return Object.entries(FRAMES).flatMap(([folder, pattern]) => {
      const names = existsSync(join(this.path, folder, "/")) ? readdirSync(join(this.path, folder)) : [];
      return names.flatMap((name) => {
        const partial = name.endsWith(PARTIAL);
        const match = pattern.exec(partial ? name.slice(0, -PARTIAL.length) : name);
        return match ? [{ file: join(folder, name), frame: partial ? Infinity : Number(match[1]) }] : [];
      });
    });
  }

  private removeFramesFrom(first: number): void {
    const frames = this.frameFiles().filter(({ frame }) => frame >= first);
    this.remove([...frames.map(({ file }) => file), ...[CHECKPOINT, HISTORY, SERIES].map((name) => name + PARTIAL)]);
  }

  private remove(files: string[]): void {
    for (const path of files.map((file) => join(this.path, file))) writing(path, () => rmSync(path, { force: true }));
  }
}
