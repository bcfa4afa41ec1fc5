import { isGeometryFile, LIMITS, type PatchesInput, readGeometry, readProblem } from "../../host/formats.ts";
import { InputError, readCheckpoint } from "../../host/index.ts";
import { applyText, fault, geometryFiles, selfContainedText } from "./apply.ts";
import { draft, layOut, parseDraft, text, valueAt } from "./draft.ts";
import { type Example, EXAMPLES, FIRST_EXAMPLE } from "./examples.ts";
import { fitted, middleOfDomain, replaceGeometry } from "./geometry.ts";
import { decodeLink, encodeLink, excessOf } from "./share-link.ts";
import {
  attempt,
  changeSettings,
  dismiss,
  domainSize,
  exampleName,
  type Notice,
  notify,
  running,
  sentence,
  shownSpecies,
  tool,
  view,
} from "./state.ts";

const CHECKPOINT_SIGNATURE = "MORPHIGA";
/** The solver's limit on unknowns gives about this. */
const LARGEST_CHECKPOINT = 2 ** 30;

async function openText(source: string, species?: string, checkpoint?: Uint8Array): Promise<void> {
  dismiss("adapted", "scale", "link");
  exampleName.value = undefined;
  if (tool.peek() === "reshape") tool.value = "move";
  changeSettings({ species, range: undefined, speed: undefined });
  await applyText(source, { carryOn: false, checkpoint });
  if (!fault.peek() && !checkpoint && !view.hasAttribute("paused")) view.play();
}

export function openExample({ name, text: source, species }: Example): Promise<void> {
  const opened = openText(source, species);
  exampleName.value = name;
  return opened;
}

/** The fragment that brings back what runs now. */
export function currentFragment(): Promise<string> {
  return encodeLink({ text: selfContainedText(), species: shownSpecies.peek() });
}

/** Keeps the address up to date, so that reloading the page loses no edit. */
export async function rememberInAddress(): Promise<void> {
  const example = EXAMPLES.find((candidate) => candidate.text === text.peek());
  const fragment = example ? `#example=${example.name}` : await currentFragment().catch(() => "#");
  history.replaceState(null, "", fragment);
}

/** Says whether the link held something to open. */
async function openLink(fragment: string): Promise<boolean> {
  const shared = await decodeLink(fragment);
  if (!shared) {
    const name = new URLSearchParams(fragment.slice(1)).get("example");
    const example = EXAMPLES.find((candidate) => candidate.name === name);
    if (name !== null && !example) throw new InputError(`there is no example named "${name.slice(0, 80)}"`);
    if (example) await openExample(example);
    return example !== undefined;
  }
  const open = (): Promise<void> => openText(shared.text, shared.species);
  const excess = excessOf(shared);
  if (excess) throw Object.assign(new InputError(excess), { action: { label: "Run it anyway", run: open } });
  await open();
  return true;
}

export async function openAddress(fragment: string): Promise<void> {
  let refusal: (Error & Pick<Notice, "action">) | undefined;
  const opened = await openLink(fragment).catch((error) => void (refusal = error));
  if (!opened && !running.peek()) await openExample(FIRST_EXAMPLE);
  if (!refusal) return;
  notify({
    topic: "link",
    tone: "error",
    text: sentence(`The link was not opened: ${refusal.message}`),
    action: refusal.action,
  });
}

async function openGeometry(name: string, geometry: PatchesInput): Promise<void> {
  geometryFiles.set(name, geometry);
  const wanted = valueAt(["geometry", "file"]);
  if (typeof wanted === "string" && wanted.split(/[\\/]/).at(-1) === name)
    return applyText(text.peek(), { carryOn: false });
  if (draft.peek() === undefined)
    throw new InputError("mend the problem's JSON first, and then open the geometry again");
  const [size, middle] = [domainSize.peek(), middleOfDomain()];
  await replaceGeometry({ file: name }, geometry);
  const ratio = domainSize.peek() / size;
  const apart = Math.hypot(...middleOfDomain().map((at, c) => at - middle[c])) / size;
  if (fault.peek() || (ratio > 0.7 && ratio < 1.4 && apart < 0.2)) return;
  const run = (): Promise<void> => {
    const moved = fitted(geometry, size, middle);
    geometryFiles.set(`scaled ${name}`, moved);
    return replaceGeometry({ file: `scaled ${name}` }, moved);
  };
  const words = `${name} keeps its own coordinates, so the initial data and the size of the pattern may not suit it.`;
  notify({ topic: "scale", tone: "info", text: words, action: { label: "Fit it to the last domain", run } });
}

/** The reader keeps no text, and a file may be in any encoding. */
function textOf(bytes: Uint8Array, name: string): string {
  const { problem } = readProblem(bytes, name);
  const source = new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n");
  return /[\0\uFFFD]/.test(source) || parseDraft(source) === undefined ? layOut(problem) : source;
}

/** Problems go first, so that one may be dropped along with the geometry that it names. */
export function openFiles(files: File[]): Promise<void> {
  return attempt(async () => {
    const geometries: [string, PatchesInput][] = [];
    for (const file of files) {
      const isCheckpoint = (await file.slice(0, CHECKPOINT_SIGNATURE.length).text()) === CHECKPOINT_SIGNATURE;
      const limit = isCheckpoint ? LARGEST_CHECKPOINT : LIMITS.geometryBytes;
      if (file.size > limit)
        throw new InputError(`the file is larger than the limit of ${limit / 2 ** 20} MiB`, { file: file.name });
      const bytes = new Uint8Array(await file.arrayBuffer());
      if (isCheckpoint) {
        const { problem } = readCheckpoint(bytes);
        view.pause();
        await openText(layOut(problem), shownSpecies.peek(), bytes);
      } else if (isGeometryFile(bytes) || !/\.(jsonc?|txt)$/i.test(file.name))
        geometries.push([file.name, await readGeometry(bytes, file.name)]);
      else await openText(textOf(bytes, file.name));
    }
    for (const [name, geometry] of geometries) await openGeometry(name, geometry);
    if (geometries.length > 0 && !fault.peek() && !view.hasAttribute("paused")) view.play();
  });
}
