/**
 * The stored form of a sweep, or of one shard of it: lines of JSON. The first is the header, and each of the others a
 * batch of finished members. A batch is written with its line end in front, so a record only ever grows, and a line
 * that a kill cut short stays a line of its own. Such a line is passed over, and its members are solved again.
 */
import * as v from "valibot";
import { InputError } from "../../src/errors.ts";
import type { SpeciesSummary } from "../../src/field/snapshot.ts";
import type { Problem } from "../../src/problem/types.ts";
import { validateProblem } from "../../src/problem/validate.ts";
import { checkShard, membersOf, numbersIn, type Shard, type SweepPlan } from "./sweep-plan.ts";

const FORMAT = "morphiga-sweep";
const VERSION = 1;
const LINE_END = 10;

export interface SweepMember {
  /** Its place in the whole sweep, from 1. */
  number: number;
  parameters: Record<string, number>;
  backend: "gpu" | "cpu";
  /** The time reached. */
  time: number;
  /** Why it failed. It then has no `species`. */
  error?: string;
  species?: Record<string, SpeciesSummary>;
  /** What the check of resolution found, at the end or at the start. */
  warning?: string;
  /** By species, a PNG in base 64. */
  pictures?: Record<string, string>;
}

export interface Header {
  /** With a geometry file written out as patches. */
  problem: Problem;
  plan: SweepPlan;
  shard: Shard;
}

export interface SweepRecord extends Header {
  /** In order, each once. */
  members: SweepMember[];
}

/** JSON has no NaN or infinity, which an `exact` may give. */
const NUMBER = v.nullable(v.number(), NaN);
const SUMMARY = v.object({
  min: NUMBER,
  max: NUMBER,
  integral: NUMBER,
  probes: v.array(NUMBER),
  error: v.optional(v.object({ l1: NUMBER, l2: NUMBER, linf: NUMBER })),
});
const BATCH = v.array(
  v.object({
    number: v.number(),
    parameters: v.record(v.string(), v.number()),
    backend: v.picklist(["gpu", "cpu"]),
    time: v.number(),
    error: v.optional(v.string()),
    species: v.optional(v.record(v.string(), SUMMARY)),
    warning: v.optional(v.string()),
    pictures: v.optional(v.record(v.string(), v.string())),
  }),
);

export function encodeHeader({ problem, plan, shard }: Header): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, shard, plan, problem });
}

export function encodeBatch(members: SweepMember[]): string {
  return `\n${JSON.stringify(members)}`;
}

/** Line by line, since a whole record may be longer than a string can be. A line that is not JSON gives nothing. */
function* valuesIn(bytes: Uint8Array): Generator<unknown, undefined> {
  for (let start = 0, end; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(LINE_END, start);
    if (end < 0) end = bytes.length;
    let value: unknown;
    try {
      value = JSON.parse(new TextDecoder().decode(bytes.subarray(start, end)));
    } catch {
      // It was cut short.
    }
    yield value;
  }
}

function readHeader(value: unknown): Header & { count: number } {
  const { format, version, problem, plan, shard } = (value ?? {}) as Header & { format?: string; version?: number };
  if (format !== FORMAT) throw new InputError("this is not the record of a sweep, or its first line is damaged");
  if (version !== VERSION)
    throw new InputError(
      `the record has version ${version}, and this release reads version ${VERSION}; use a newer Morphiga`,
    );
  try {
    const checked = validateProblem(problem);
    checkShard({ ...shard });
    return { problem: checked, plan, shard, count: membersOf(plan, checked.parameters).length };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`the record is damaged: ${error.message}`) : error;
  }
}

export function decodeRecord(bytes: Uint8Array): SweepRecord {
  const values = valuesIn(bytes);
  const { count, ...header } = readHeader(values.next().value);
  const members = new Map<number, SweepMember>();
  for (const value of values) {
    const batch = v.safeParse(BATCH, value);
    for (const member of batch.success ? batch.output : []) members.set(member.number, member);
  }
  return { ...header, members: numbersIn(header.shard, count).flatMap((number) => members.get(number) ?? []) };
}

/** None of these changes a result. */
const FREE_KEYS = ["$schema", "version", "name", "description"];

/** How two sweeps differ, if they do in more than the shard that they hold. */
export function differenceBetween(first: Header, second: Header): string | undefined {
  const differ = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);
  const keys = Object.keys({ ...first.problem, ...second.problem }) as (keyof Problem)[];
  const key = keys.find((key) => !FREE_KEYS.includes(key) && differ(first.problem[key], second.problem[key]));
  if (key) return `its problem differs in "${key}"`;
  const [ours, theirs] = [first, second].map(({ plan, problem }) => membersOf(plan, problem.parameters));
  if (differ(ours, theirs)) return "it has other values of the parameters";
  if (first.shard.count !== second.shard.count)
    return `its number of shards is ${first.shard.count}, not ${second.shard.count}`;
  return undefined;
}
