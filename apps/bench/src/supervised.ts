import * as shared from "@heapworks/shared-memory";

let stop: (() => void) | undefined;

/** With `--supervised`, puts `thing` under supervision in place of the last. An older build has no `supervise`. */
export function supervised<T extends { buffer: SharedArrayBuffer }>(thing: T): T {
  stop?.();
  if (process.env.BENCH_SUPERVISED) stop = shared.supervise?.([thing]);
  return thing;
}
