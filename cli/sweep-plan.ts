// From --vary, --list and --shard to what a sweep takes.
import { LIMITS } from "../host/formats.ts";
import { InputError } from "../host/index.ts";
import type { Shard, SweepPlan } from "../host/studies.ts";
import { inFile, readFile } from "./input.ts";
import { readNumber, readNumbers } from "./study.ts";

function readRange(text: string): number[] {
  const parts = text.split(":");
  const logarithmic = parts.at(-1) === "log";
  if (parts.length !== (logarithmic ? 4 : 3))
    throw new InputError(`write a range as FROM:TO:COUNT or FROM:TO:COUNT:log, not "${text}"`);
  const [from, to, count] = parts.slice(0, 3).map(readNumber);
  if (!Number.isInteger(count) || count < 2 || count > LIMITS.sweepMembers)
    throw new InputError(`in FROM:TO:COUNT the count is a whole number from 2 to ${LIMITS.sweepMembers}, not ${count}`);
  if (logarithmic && !(to / from > 0 && from !== 0))
    throw new InputError("a logarithmic range cannot reach or cross 0");
  return Array.from({ length: count }, (_, i) => {
    const share = i / (count - 1);
    const value = logarithmic ? from * (to / from) ** share : from + share * (to - from);
    if (i === 0 || i === count - 1) return i === 0 ? from : to;
    // Rounded, so that 0.3 is written as such and every machine of a cluster has the same grid.
    return !logarithmic && Math.abs(value) < 1e-13 * Math.abs(to - from) ? 0 : Number(value.toPrecision(13));
  });
}

function uniqueNames(names: string[]): string[] {
  const plain = names.map((name) =>
    name
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .replace(/^parameters\./, ""),
  );
  const twice = plain.find((name, i) => plain.indexOf(name) !== i);
  if (twice !== undefined) throw new InputError(`"${twice}" is given twice`);
  return plain;
}

function readGrid(axes: string[]): SweepPlan {
  const pairs = axes.map((axis) => axis.split("="));
  if (pairs.some(({ length }) => length !== 2)) throw new InputError("write NAME=1,2,5 or NAME=FROM:TO:COUNT");
  const names = uniqueNames(pairs.map(([name]) => name));
  return {
    grid: Object.fromEntries(
      pairs.map(([, text], i) => [names[i], text.includes(":") ? readRange(text) : readNumbers(text)]),
    ),
  };
}

function readList(bytes: Uint8Array): SweepPlan {
  const lines = new TextDecoder().decode(bytes).split(/\r\n|\r|\n/);
  const [head, ...rows] = lines.map((text, i) => ({ text, line: i + 1 })).filter(({ text }) => text.trim() !== "");
  if (rows.length === 0)
    throw new InputError("write the parameters' names on the first line, and a line of values per member");
  const names = uniqueNames(head.text.split(","));
  const list = rows.map(({ text, line }) => {
    try {
      const values = readNumbers(text.replaceAll('"', ""));
      if (values.length !== names.length)
        throw new InputError(`this needs ${names.length} values, not ${values.length}`);
      return Object.fromEntries(names.map((name, i) => [name, values[i]]));
    } catch (error) {
      throw error instanceof InputError ? error.within({ line }) : error;
    }
  });
  return { list };
}

export function readPlan({ vary, list }: { vary?: string[]; list?: string }): SweepPlan {
  if (vary && list === undefined) return inFile("--vary", () => readGrid(vary));
  if (list !== undefined && !vary) return inFile(list, () => readList(readFile(list).bytes));
  throw new InputError("give either --vary, as in --vary gamma=50:300:6, or --list with a CSV file");
}

export function readShard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InputError(`write it as in 3/8, for the third of eight shards, not "${text}"`);
  return { index: Number(match[1]), count: Number(match[2]) };
}
