import { checkLimit, checkOptions, refuse } from "@heapworks/checks";
import { leaveWith, NOT_YET, reasonOf, WaitLine } from "@heapworks/concurrent-core";
import type { Scheduler } from "../line/scheduler.js";
import { MapLoop } from "./map-loop.js";
import { MAP_OPTIONS, type MapIterableOptions, type MapPlan, planOf } from "./options.js";

const CALL = "mapIterable";
/** The `highWaterMark` of a limiter with no limit on its concurrency. */
const UNLIMITED_HIGH_WATER_MARK = 1024;

/** The body of `Limiter.mapIterable`. */
export function mapToIterator<T, R>(
  scheduler: Scheduler,
  items: MapPlan<T, R>["items"],
  fn: MapPlan<T, R>["fn"],
  options: MapIterableOptions<T>,
): AsyncIterableIterator<Awaited<R>> {
  checkOptions(CALL, options, [...MAP_OPTIONS, "ordered", "highWaterMark"]);
  const { ordered = true, highWaterMark } = options;
  if (typeof ordered !== "boolean") refuse(CALL, "ordered", "true or false", ordered);
  if (highWaterMark !== undefined) checkLimit(CALL, "highWaterMark", highWaterMark);
  const plan = planOf(CALL, scheduler, items, fn, options);

  /** The results that are not yet taken, by their position in the output. */
  const finished = new Map<number, Awaited<R>>();
  let taken = 0;
  const takers = new WaitLine();
  const loop = new MapLoop(scheduler, plan, {
    wantsEarlier: ordered,
    hasRoomFor: (index) => index - taken < (highWaterMark ?? defaultHighWaterMark(scheduler.concurrency)),
    put(index: number, result: Awaited<R>): void {
      finished.set(ordered ? index : taken + finished.size, result);
      takers.serve();
    },
  });
  /** The loop, from the first `next`. */
  let looping: Promise<void> | undefined;
  /** How the loop ended, once it has. */
  let ending: { error: unknown } | "done" | undefined;
  /** Whether the consumer has left, or has been told of the end. */
  let isOver = false;

  function take(): IteratorResult<Awaited<R>> | typeof NOT_YET {
    if (isOver) return { value: undefined, done: true };
    const { signal } = plan;
    if (finished.has(taken) && !signal?.aborted) {
      const value = finished.get(taken) as Awaited<R>;
      finished.delete(taken++);
      loop.wake();
      return { value, done: false };
    }
    if (!ending) return NOT_YET;
    const isCutShort = signal?.aborted && finished.has(taken);
    end();
    if (isCutShort) throw reasonOf(signal);
    if (ending !== "done") throw ending.error;
    return take();
  }

  function end(): void {
    isOver = true;
    finished.clear();
  }

  function loopEnded(how: typeof ending): void {
    ending = how;
    takers.serve();
  }

  const iterator: AsyncIterableIterator<Awaited<R>> = {
    [Symbol.asyncIterator]: () => iterator,
    next(): Promise<IteratorResult<Awaited<R>>> {
      if (!looping && !isOver) {
        looping = loop.run();
        looping.then(
          () => loopEnded("done"),
          (error) => loopEnded({ error }),
        );
      }
      return takers.run(CALL, take);
    },
    async return(): Promise<IteratorResult<Awaited<R>>> {
      const hadFailed = loop.isStopped;
      end();
      loop.stop();
      takers.serve();
      // The error of an item that the consumer never came to is dropped, as it would be in a plain loop.
      await (hadFailed ? looping?.catch(() => {}) : looping);
      return { value: undefined, done: true };
    },
    throw: (error) => leaveWith(iterator, error),
  };
  return iterator;
}

function defaultHighWaterMark(concurrency: number): number {
  return concurrency === Infinity ? UNLIMITED_HIGH_WATER_MARK : 2 * concurrency;
}
