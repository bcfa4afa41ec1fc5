// A sweep as a table and as pictures.
import { convertIndexedToRgb, decode } from "fast-png";
import { InputError } from "../../src/errors.ts";
import { type CsvCell, csvRow } from "../../src/export/csv.ts";
import type { Picture } from "../../src/picture/canvas.ts";
import { contactSheet } from "../../src/picture/contact-sheet.ts";
import { membersOf } from "./sweep-plan.ts";
import type { SweepMember } from "./sweep-record.ts";
import type { Sweep } from "./sweep.ts";

const MOST_COLUMNS = 24;
const MOST_ROWS = 16;

function own<Value>(values: Record<string, Value> | undefined, key: string): Value | undefined {
  return values && Object.hasOwn(values, key) ? values[key] : undefined;
}

/** A line per member: its parameters, how it ended, and each species' extremes, integral, probes and errors. */
export function sweepCsv({ problem, plan, members }: Sweep): string {
  type Column = [head: string, cell: (member: SweepMember) => CsvCell];
  const varied = Object.keys(membersOf(plan, problem.parameters)[0]);
  const outputs = Object.entries(problem.species).flatMap(([name, { exact }]): Column[] => {
    const of = ({ species }: SweepMember) => own(species, name);
    const norms = exact === undefined ? [] : (["l1", "l2", "linf"] as const);
    return [
      ...(["min", "max", "integral"] as const).map((key): Column => [`${name} ${key}`, (member) => of(member)?.[key]]),
      ...(problem.output?.probes ?? []).map((point, i): Column => [
        `${name} at (${point.join(" ")})`,
        (member) => of(member)?.probes[i],
      ]),
      ...norms.map((norm): Column => [`${name} ${norm} error`, (member) => of(member)?.error?.[norm]]),
    ];
  });
  // Our own heads have a space in them, which no parameter's name has.
  const columns: Column[] = [
    ["member number", ({ number }) => number],
    ...varied.map((name): Column => [name, ({ parameters }) => parameters[name]]),
    ["run status", statusOf],
    ["time reached", ({ time }) => time],
    ...outputs,
    ["run message", ({ error, warning }) => error ?? warning],
  ];
  const rows = members.map((member) => columns.map(([, cell]) => cell(member)));
  return [columns.map(([head]) => head), ...rows].map(csvRow).join("");
}

function statusOf({ error, warning }: SweepMember): string {
  return error !== undefined ? "failed" : warning ? "unresolved" : "ok";
}

function readTile({ pictures, number }: SweepMember, species: string): Picture | undefined {
  const text = own(pictures, species);
  if (text === undefined) return undefined;
  try {
    const png = decode(
      Uint8Array.from(atob(text), (character) => character.charCodeAt(0)),
      { checkCrc: true },
    );
    const { width, height } = png;
    const rgb = convertIndexedToRgb(png);
    const data = new Uint8ClampedArray(4 * width * height).fill(255);
    for (let i = 0; i < rgb.length; i++) data[i + Math.floor(i / 3)] = rgb[i];
    return { width, height, data };
  } catch {
    throw new InputError(`the record is damaged: the picture of member ${number} cannot be read`);
  }
}

/**
 * Contact sheets of one species, one after another, since a large sweep has many. A grid's last parameter changes along
 * the rows, and each member keeps its place when others are missing.
 */
export async function* drawSweep({ problem, plan, members }: Sweep, species: string): AsyncGenerator<Picture> {
  if (!Object.hasOwn(problem.species, species))
    throw new InputError(
      `there is no species "${species}"; the problem has ${Object.keys(problem.species).join(", ")}`,
    );
  const all = membersOf(plan, problem.parameters);
  const axes = "grid" in plan ? Object.values(plan.grid).filter(({ length }) => length > 1) : [];
  const across = axes.length > 1 ? axes.at(-1)!.length : Infinity;
  const columns = across <= MOST_COLUMNS ? across : Math.min(MOST_ROWS, Math.ceil(Math.sqrt(all.length)));
  const byNumber = new Map(members.map((member) => [member.number, member]));
  for (let first = 0; first < all.length; first += columns * MOST_ROWS) {
    const page = all.slice(first, first + columns * MOST_ROWS).map((parameters, i) => {
      const member = byNumber.get(first + i + 1);
      const status = member ? statusOf(member) : "missing";
      const values = Object.entries(parameters).map(([name, value]) => `${name} = ${Number(value.toPrecision(4))}`);
      return {
        tile: member && readTile(member, species),
        label: `${status === "ok" ? "" : `${status}: `}${values.join(", ")}`,
      };
    });
    yield contactSheet(
      page.map(({ tile }) => tile),
      page.map(({ label }) => label),
      columns,
    );
  }
}
