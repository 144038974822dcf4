import { type JobSource, NOT_YET, type QueueSource } from "@heapworks/concurrent-core";
import type { Places } from "./places.js";
import { Ticket } from "./ticket.js";

/** The most places that one request to a server holds. */
const MOST_RESERVED = 500;

/**
 * Takes from `source` only what the limiter would start at once. It waits first for an item and then for a place, and
 * holds neither meanwhile. It stands in the line like a job of priority 0, but is not counted as one.
 */
export function limitedSource<J, T>(source: QueueSource<J, T>, places: Places): JobSource<J, T> {
  const ticket = new Ticket(0);
  /** 1 from when the line gives it a place until `reserve` uses that, and otherwise 0. */
  let turn = 0;
  let inWork = 0;
  let isStopped = false;
  let wake: (() => void) | undefined;
  /** It is set while the ticket waits. */
  let watchEnd: (() => void) | undefined;

  /** Reserves as many places as could start now, up to `max`, and passes nobody who waits. */
  function reserve(max: number): number {
    if (ticket.next !== ticket) places.line.remove(ticket);
    places.reserved -= turn;
    const count = Math.max(0, Math.min(max, places.line.size > 0 ? turn : max, places.free()));
    turn = 0;
    release(-count);
    return count;
  }

  function release(count: number): void {
    places.reserved -= count;
    places.dispatch();
  }

  /** Another consumer may empty the queue meanwhile, which matters once no job of this call is running. */
  function waitForTurn(): Promise<unknown> {
    return new Promise<unknown>((resolve, reject) => {
      wake = resolve as () => void;
      watchEnd = () => source.untilEnded().then(resolve, reject);
      places.line.push(ticket);
      places.dispatch();
      if (inWork + turn === 0) watchEnd();
    });
  }

  ticket.grant = () => {
    turn = 1;
    wake?.();
  };

  return {
    tryTake(): J | typeof NOT_YET {
      if (source.takeReady || !reserve(1)) return NOT_YET;
      let job: J | typeof NOT_YET = NOT_YET;
      try {
        job = source.tryTake();
        return job;
      } finally {
        if (job === NOT_YET) release(1);
      }
    },
    async take(max: number): Promise<J[] | undefined> {
      if (!(await source.untilReady()) || isStopped) return undefined;
      await waitForTurn();
      watchEnd = undefined;
      source.stop();
      // In this thread, `tryTake` comes next, so that nothing can happen between the taking and the call.
      if (!source.takeReady || isStopped) return [];
      let unused = reserve(Math.min(max, MOST_RESERVED));
      try {
        const jobs = unused > 0 ? await source.takeReady(unused) : [];
        unused -= jobs.length;
        return jobs;
      } finally {
        release(unused);
      }
    },
    stop(): void {
      isStopped = true;
      watchEnd = undefined;
      reserve(0);
      source.stop();
      wake?.();
    },
    itemOf: source.itemOf,
    starting(): void {
      inWork++;
      places.jobs++;
      places.start();
    },
    finish(job: J, failure: { error: unknown } | undefined): void {
      source.finish(job, failure);
      places.jobs--;
      places.running--;
      places.dispatch();
      if (--inWork + turn === 0) watchEnd?.();
    },
  };
}
