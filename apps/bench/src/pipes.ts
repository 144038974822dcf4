// Trials in which a worker produces and the main thread consumes.
import type { Trial } from "./case.js";
import { startJob } from "./job.js";

export const COUNT: number = 2 ** 17;

/** `consume` returns the checksum of `count` items. */
export function piped(
  job: string,
  buffer: SharedArrayBuffer,
  consume: (count: number) => number | Promise<number>,
  count: number = COUNT,
): Trial {
  const worker = startJob(job, buffer);
  const run = (): number | Promise<number> => {
    worker.postMessage(count);
    return consume(count);
  };
  return { operations: count, slices: 3, run };
}

/** `read` gives what each message adds to the checksum. A message has `batch` items. */
export function posted<M>(job: string, read: (message: M) => number, count: number = COUNT, batch = 1): Trial {
  const worker = startJob(job);
  const run = (): Promise<number> =>
    new Promise((resolve) => {
      let [sum, left] = [0, count / batch];
      worker.removeAllListeners("message").on("message", (message) => {
        sum += read(message);
        if (--left === 0) resolve(sum);
      });
      worker.postMessage(count);
    });
  return { operations: count, slices: 3, run };
}

export function blocking<T>(
  job: string,
  queue: { buffer: SharedArrayBuffer; dequeueSync(): T },
  read: (item: T) => number,
  count: number = COUNT,
): Trial {
  return piped(
    job,
    queue.buffer,
    () => {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += read(queue.dequeueSync());
      return sum;
    },
    count,
  );
}
