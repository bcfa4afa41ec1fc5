import { InputError } from "../../src/errors.ts";
import { range } from "../../src/geometry/vector.ts";
import { membersOf, numbersIn } from "./sweep-plan.ts";
import { decodeRecord, differenceBetween, type SweepRecord } from "./sweep-record.ts";
import type { Sweep } from "./sweep.ts";

export interface MergedSweep extends Sweep {
  /** How many the sweep was split into. */
  shards: number;
  /** The shards that have no record, or have members left. */
  missing: number[];
}

/** As a scheduler takes them: 2,5-7. */
function formatRanges(numbers: number[]): string {
  const firsts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const lasts = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(",");
}

/** Joins the records of a sweep's shards. Unless `partial` is set, it refuses if any shard is missing or unfinished. */
export function mergeSweep(
  files: readonly { name: string; bytes: Uint8Array }[],
  { partial = false } = {},
): MergedSweep {
  if (files.length === 0) throw new InputError("there is no record to merge");
  const records = files.map(({ name, bytes }): SweepRecord => {
    try {
      return decodeRecord(bytes);
    } catch (error) {
      throw error instanceof InputError ? error.within({ file: name }) : error;
    }
  });
  records.forEach((record, i) => {
    const difference = differenceBetween(record, records[0]);
    if (difference)
      throw new InputError(`this is of another sweep than ${files[0].name}: ${difference}`, { file: files[i].name });
  });

  const {
    problem,
    plan,
    shard: { count },
  } = records[0];
  const total = membersOf(plan, problem.parameters).length;
  const members = new Map(
    records.flatMap((record) => record.members.map((member) => [member.number, member] as const)),
  );
  const missing = range(count, 1).filter((index) =>
    numbersIn({ index, count }, total).some((number) => !members.has(number)),
  );
  if (missing.length > 0 && !partial) {
    const which =
      missing.length > 1 ? `shards ${formatRanges(missing)} of ${count} are` : `shard ${missing[0]} of ${count} is`;
    throw new InputError(`${which} missing or unfinished, so only ${members.size} of ${total} members are there`);
  }
  return { problem, plan, shards: count, missing, members: [...members.values()].sort((a, b) => a.number - b.number) };
}
