import { USAGE } from "./buffers.ts";
import type { Program } from "./program.ts";
import type { Dispatch, Observer } from "./recorder.ts";

export interface DispatchRecord {
  kernel: string;
  threads: number;
  /** The least that it must move, if it is not one that finds nothing to do. */
  bytes: number;
  /** Absent without timestamp queries, and past the first `TIMED` dispatches. */
  seconds?: number;
}

const TIMED = 2048;

/** Lists the dispatches that `work` queues on a program, and times each in a pass of its own where the device can. */
export async function profile({ recorder, buffers }: Program, work: () => Promise<void>): Promise<DispatchRecord[]> {
  const { device } = buffers;
  const querySet = device.features.has("timestamp-query")
    ? device.createQuerySet({ type: "timestamp", count: 2 * TIMED })
    : undefined;
  const records: DispatchRecord[] = [];
  const pass: Observer["pass"] = ({ pipeline, workgroups, bytes }: Dispatch, depth) => {
    const index =
      records.push({
        kernel: pipeline.name,
        threads: workgroups * pipeline.workgroupSize * depth,
        bytes: bytes * depth,
      }) - 1;
    if (!querySet || index > TIMED) return undefined;
    return index === TIMED
      ? {}
      : { timestampWrites: { querySet, beginningOfPassWriteIndex: 2 * index, endOfPassWriteIndex: 2 * index + 1 } };
  };
  recorder.observer = { pass };
  const resolved = buffers.create("timestamps", 16 * TIMED, USAGE.queryResolve | USAGE.copySource);
  try {
    await work();
    const count = Math.min(records.length, TIMED);
    if (!querySet || count === 0) return records;
    const encoder = device.createCommandEncoder();
    encoder.resolveQuerySet(querySet, 0, 2 * count, resolved, 0);
    device.queue.submit([encoder.finish()]);
    const ticks = new BigInt64Array(await buffers.read([{ buffer: resolved, offset: 0, bytes: 16 * count }]));
    for (let i = 0; i < count; i++) records[i].seconds = 1e-9 * Math.max(0, Number(ticks[2 * i + 1] - ticks[2 * i]));
    return records;
  } finally {
    recorder.observer = undefined;
    buffers.free(resolved);
    querySet?.destroy();
  }
}
