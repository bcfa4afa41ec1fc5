import { groups } from "d3-array";
import { InputError } from "../../src/errors.ts";
import { range } from "../../src/geometry/vector.ts";
import { LIMITS } from "../../src/limits.ts";
import type { Problem } from "../../src/problem/types.ts";
import { chooseGpu } from "../run/choose-gpu.ts";
import { movesConditions, withParameters } from "../run/open-run.ts";
import { prepare, type Prepared } from "../run/prepare.ts";
import { type Pending, solveBatch } from "./sweep-batch.ts";
import { checkShard, membersOf, numbersIn, type Shard, type SweepPlan } from "./sweep-plan.ts";
import {
  decodeRecord,
  differenceBetween,
  encodeBatch,
  encodeHeader,
  type Header,
  type SweepMember,
} from "./sweep-record.ts";
import { type StudyOptions, warningOnce } from "./trial.ts";

export interface SweepOptions extends StudyOptions {
  shard?: Shard;
  /** The most members to solve together. By default it suits the mesh and the backend. */
  batch?: number;
  /** Whether to draw each member, for `drawSweep`. True by default. */
  pictures?: boolean;
  /** Gets each new piece of the sweep's record, to add to the end of a file. */
  onRecord?: (text: string) => void | Promise<void>;
  /** All that `onRecord` got before. The members in it are not solved again. */
  record?: Uint8Array;
}

export interface Sweep {
  /** With a geometry file written out as patches. */
  problem: Problem;
  plan: SweepPlan;
  /** Those that have ended, well or not, in order. */
  members: SweepMember[];
}

/** About what fills a GPU. A larger batch gains little, and more is lost if it is interrupted. */
const GPU_BATCH = { members: 256, unknowns: 2 ** 21 };
/** On the CPU, members share only their set-up. */
const CPU_BATCH = { members: 8, unknowns: 2 ** 16 };

async function settleBackend(options: StudyOptions): Promise<SweepMember["backend"]> {
  const gpu = await chooseGpu(options);
  if (gpu?.owned) gpu.device.destroy();
  return gpu ? "gpu" : "cpu";
}

function batchSize({ size, model }: Prepared, backend: SweepMember["backend"]): number {
  const { members, unknowns } = backend === "gpu" ? GPU_BATCH : CPU_BATCH;
  return Math.max(1, Math.min(members, Math.floor(unknowns / (size.functions * model.species.length))));
}

/** Members can share a batch only if their boundary conditions lie in the same places. */
function batchesOf({ model }: Prepared, members: Pending[], size: number): Pending[][] {
  const moving = model.parameterNames.filter((_, i) =>
    movesConditions(model, model.parameters, model.parameters.with(i, NaN)),
  );
  const alike = groups(members, ({ parameters }) =>
    Object.entries(parameters)
      .filter(([name]) => moving.includes(name))
      .join(),
  );
  return alike.flatMap(([, group]) =>
    range(Math.ceil(group.length / size)).map((i) => group.slice(i * size, (i + 1) * size)),
  );
}

function refusalOf({ model }: Prepared, { parameters }: Pending): string | undefined {
  try {
    withParameters(model, model.parameters, parameters);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function finishedIn(record: Uint8Array, header: Header): SweepMember[] {
  try {
    const stored = decodeRecord(record);
    const otherShard = stored.shard.index === header.shard.index ? undefined : `it holds shard ${stored.shard.index}`;
    const difference = differenceBetween(stored, header) ?? otherShard;
    if (difference) throw new InputError(`this is the record of another sweep: ${difference}`);
    return stored.members;
  } catch (error) {
    throw error instanceof InputError ? error.within({ path: ["record"] }) : error;
  }
}

/** Solves a problem for many values of its parameters. A member that fails is reported, and spoils no other. */
export async function sweep(input: Problem, plan: SweepPlan, options: SweepOptions = {}): Promise<Sweep> {
  const prepared = await prepare(input, options);
  const { problem } = prepared;
  const { shard = { index: 1, count: 1 }, batch, pictures = true, record, onRecord } = options;
  const all = membersOf(plan, problem.parameters);
  checkShard(shard);
  if (batch !== undefined && !(Number.isInteger(batch) && batch >= 1 && batch <= LIMITS.members))
    throw new InputError(`a batch holds 1 to ${LIMITS.members} members, not ${batch}`);
  const header = { problem, plan, shard };
  const members = record?.length ? finishedIn(record, header) : [];
  const backend = await settleBackend(options);
  if (!record?.length) await onRecord?.(encodeHeader(header));

  const keep = async (ended: SweepMember[]): Promise<void> => {
    await onRecord?.(encodeBatch(ended));
    members.push(...ended);
  };
  const finished = new Set(members.map(({ number }) => number));
  const pending = numbersIn(shard, all.length)
    .filter((number) => !finished.has(number))
    .map((number) => ({ number, parameters: all[number - 1] }));
  const refusals = pending.map((member) => refusalOf(prepared, member));
  const refused = pending.flatMap((member, i) =>
    refusals[i] ? [{ ...member, backend, time: 0, error: refusals[i] }] : [],
  );
  if (refused.length > 0) await keep(refused);

  const sound = pending.filter((_, i) => !refusals[i]);
  const settings = { ...warningOnce(options), backend, pictures, total: all.length };
  for (const group of batchesOf(prepared, sound, batch ?? batchSize(prepared, backend)))
    for await (const ended of solveBatch(prepared, group, settings)) await keep(ended);
  return { problem, plan, members: members.sort((a, b) => a.number - b.number) };
}
