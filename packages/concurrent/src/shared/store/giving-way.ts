/*
 * Says when a waiter must lift its reservation. Only consumers make room, and they may be waiting for the very producers
 * that it holds back, or may only be slow. Nothing tells which. So once no item has left for a while, the waiter gives way
 * for four times as long, and is then twice as patient, up to `lockTimeout`. Consumers that depend on the others work most
 * of the time, and slow ones are waited for in the end.
 */
import { hostTime } from "@heapworks/concurrent-core";

/** A waiter that nothing wakes looks only this often. */
const LEAST_PATIENCE_MS = 250;

export class GivingWay {
  private readonly mostPatience: number;
  private patience: number;
  /** The last HEAD, and when the standstill at it began. */
  private head: number = NaN;
  private since = 0;
  private givesWayUntil = 0;

  constructor(lockTimeout: number) {
    this.mostPatience = Math.max(lockTimeout, LEAST_PATIENCE_MS);
    this.patience = Math.max(lockTimeout / 16, LEAST_PATIENCE_MS);
  }

  /** Called at each look. */
  isDue(head: number): boolean {
    const time = hostTime();
    if (head !== this.head || time < this.givesWayUntil) {
      this.head = head;
      this.since = time;
    } else if (time - this.since > this.patience) {
      this.givesWayUntil = time + 4 * this.patience;
      this.patience = Math.min(2 * this.patience, this.mostPatience);
    }
    return time < this.givesWayUntil;
  }
}
