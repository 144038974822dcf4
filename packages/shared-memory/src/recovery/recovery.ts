/** Whether a thread, by its id, is proven to have ended. It is false for 0. */
export type IsDead = (id: number) => boolean;

/** Hears of an item that a dead thread's `process` had not finished. A queue with no priorities gives `undefined`. */
export type OnLost = (item: unknown, priority: number | undefined) => unknown;

/** One supervisor's watch over a queue's jobs. */
export interface JobWatch {
  /** Reports the jobs that repairs have found. It never waits, and returns false if it must be called again. */
  report(): boolean;
  stop(): void;
}

/** What a supervisor needs of one shared buffer. */
export interface Recovery {
  /** The ids of the threads that hold or have noted anything there now. It may include 0. */
  owners(): number[];
  /**
   * Repairs what dead threads have left. It never waits, since the thread in its way may be dead too, and the news of
   * that needs this thread's event loop. It returns false if it must be called again.
   */
  repair(isDead: IsDead): boolean;
  /** Hears that a supervisor has started, with 1, or stopped, with -1. */
  supervised?(change: 1 | -1): void;
  /** Makes a queue keep the items that `process` takes from now on. */
  watchJobs?(onLost: OnLost): JobWatch;
}

/** The key of the method that returns a handle's `Recovery`. It is the same in every build of the package. */
export const RECOVERY: unique symbol = /* @__PURE__ */ Symbol.for("heapworks.recovery");
