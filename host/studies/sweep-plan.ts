// Which members a sweep has, and which of them fall to a shard.
import { InputError } from "../../src/errors.ts";
import { suggestion } from "../../src/expression/names.ts";
import { quote } from "../../src/formats/numbers.ts";
import { product, range } from "../../src/geometry/vector.ts";
import { LIMITS } from "../../src/limits.ts";
import { isRecord } from "../../src/problem/schema-parts.ts";

/** Every combination of the values, the last parameter changing fastest; or each member written out. */
export type SweepPlan =
  { grid: Readonly<Record<string, readonly number[]>> } | { list: readonly Readonly<Record<string, number>>[] };

/** Takes every `count`-th member, starting from number `index`. Both are counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

function checkValue(name: string, value: unknown, known: string[]): void {
  if (!known.includes(name)) {
    const all = known.length > 0 ? `The parameters are ${known.join(", ")}.` : "The problem has no parameters.";
    throw new InputError(`cannot sweep over ${quote(name)}.${suggestion(name, known)} ${all}`);
  }
  if (!Number.isFinite(value)) throw new InputError(`each value of ${name} must be a finite number, not ${value}`);
}

function checkCount(count: number): void {
  if (count < 1 || count > LIMITS.sweepMembers)
    throw new InputError(`a sweep needs 1 to ${LIMITS.sweepMembers} members, not ${count}`);
}

/** Each member with all the parameters that any of them varies. `defaults` are the problem's. */
export function membersOf(plan: SweepPlan, defaults: Record<string, number> = {}): Record<string, number>[] {
  const known = Object.keys(defaults);
  const { grid, list } = { grid: undefined, list: undefined, ...plan };
  if (Array.isArray(list) && grid === undefined && list.every(isRecord)) {
    checkCount(list.length);
    const members = list as Record<string, number>[];
    for (const member of members) for (const [name, value] of Object.entries(member)) checkValue(name, value, known);
    const varied = [...new Set(members.flatMap(Object.keys))];
    const base = Object.fromEntries(varied.map((name) => [name, defaults[name]]));
    return members.map((member) => ({ ...base, ...member }));
  }
  if (!isRecord(grid) || list !== undefined || !Object.values(grid).every(Array.isArray))
    throw new InputError("a sweep needs either a grid, with a list of values per parameter, or a list of members");
  const axes = Object.entries(grid as Record<string, number[]>);
  checkCount(product(axes.map(([, values]) => values.length)));
  for (const [name, values] of axes) for (const value of values) checkValue(name, value, known);
  return axes.reduce<Record<string, number>[]>(
    (members, [name, values]) => members.flatMap((member) => values.map((value) => ({ ...member, [name]: value }))),
    [{}],
  );
}

export function checkShard({ index, count }: Shard): void {
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count && count <= LIMITS.sweepMembers) return;
  throw new InputError(
    `there is no shard ${index}/${count}; n shards are numbered from 1 to n, and n is at most ${LIMITS.sweepMembers}`,
  );
}

/** Members are dealt out in turn, so that a costly corner of the grid is shared. */
export function numbersIn({ index, count }: Shard, members: number): number[] {
  return range(Math.ceil((members - index + 1) / count)).map((i) => index + i * count);
}
