import type { Encoder } from "@heapworks/concurrent-core";
import type { OnLost } from "@heapworks/shared-memory/internal";
import type { ItemCells } from "./item-cells.js";

/** What reporting needs of a queue's handle. */
interface Reporter<T> {
  readonly cells: ItemCells<T>;
  readonly encoder: Encoder<T>;
  /** The two ends of an item's time in progress. */
  startWork(): void;
  endWork(): void;
}

/** Calls `onLost` for each job that a dead thread left. Returns false if some could not be reached yet. */
export function reportLostJobs<T>(reporter: Reporter<T>, onLost: OnLost): boolean {
  const { jobs } = reporter.cells;
  // Nobody awaits a report, so an error in one is an unhandled rejection, and the others go on.
  for (const block of jobs.adopt(reporter.startWork)) void report(reporter, block, onLost);
  return !jobs.hasOrphans;
}

async function report<T>({ cells, encoder, endWork }: Reporter<T>, block: number, onLost: OnLost): Promise<void> {
  const call = (): unknown => {
    try {
      const priority = cells.jobs.priorityOf(block);
      cells.loadJob(block);
      return onLost(encoder.decode("onLost"), Number.isNaN(priority) ? undefined : priority);
    } finally {
      // The room is given back before the promise is awaited, since that may be an enqueue which needs it.
      cells.store.release(block);
    }
  };
  try {
    await call();
  } finally {
    endWork();
  }
}
