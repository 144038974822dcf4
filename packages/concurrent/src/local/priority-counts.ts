import { KeyMap, timeOf } from "@heapworks/heap-core/internal";

/** Counts the items at each priority, for `unique: "priority"`. Dates match by time, the rest as `Map` keys do. */
export class PriorityCounts<P> {
  private readonly counts = new KeyMap<unknown, number>();

  has(priority: P): boolean {
    return this.counts.get(keyOf(priority)) !== undefined;
  }

  add(priority: P, change: 1 | -1): void {
    const key = keyOf(priority);
    const count = (this.counts.get(key) ?? 0) + change;
    if (count > 0) this.counts.set(key, count);
    else this.counts.delete(key);
  }
}

function keyOf(priority: unknown): unknown {
  const time = typeof (priority as Date)?.getTime === "function" ? timeOf(priority) : NaN;
  return time === time ? time : priority;
}
