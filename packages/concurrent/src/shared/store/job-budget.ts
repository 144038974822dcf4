/*
 * Jobs that are kept for `onLost` take room, and may need more to end, since they may enqueue. Two rules keep them going.
 *
 * - Jobs may pin only so many words of the item area, which leaves the queue the room that it has promised. One more job
 *   may start whenever all that run are waiting to enqueue, or none runs, since nothing else could then make room.
 * - If all are waiting, the kept jobs are to blame, and no item has left for `lockTimeout`, those enqueues fail.
 *
 * No enqueue says which job made it. So a thread's jobs count as waiting once it has as many enqueues waiting as jobs.
 * Each thread counts in its slot, which a repair wipes. A producer beside slow jobs looks the same, and must get no error.
 * So only a handle whose enqueues are known to be its jobs' fails, and an `enqueueSync`, which stops its thread's jobs.
 */
import { codedError } from "@heapworks/checks";
import { type ThreadRegistry, Watchdog } from "@heapworks/shared-memory/internal";
import type { Settings } from "../settings.js";
import type { QueueParts } from "../tickets/queue-parts.js";
import { IN_WORK, KEPT_WORDS, WAITING_ENQUEUES } from "../tickets/thread-slot.js";
import type { Tickets } from "../tickets/tickets.js";
import { HAS_TICKET, NO_ROOM_AT } from "./runs.js";

export class JobBudget {
  private readonly control: Int32Array;
  private readonly registry: ThreadRegistry;
  private readonly tickets: Tickets;
  private readonly settings: Settings;
  private readonly standstill: Watchdog;
  /** The words that this handle has counted, and in which thread slot. */
  private own = 0;
  private threadSlot = 0;
  /** How many of this handle's waiting enqueues may fail. */
  private mayFail = 0;

  constructor(control: Int32Array, { registry, tickets }: QueueParts, settings: Settings) {
    this.control = control;
    this.registry = registry;
    this.tickets = tickets;
    this.settings = settings;
    this.standstill = new Watchdog(settings.lockTimeout);
  }

  /** It needs the store's lock. The job that would start is counted as in work already. */
  tryCharge(words: number): boolean {
    if (words === 0) return true;
    const { registry } = this;
    const used = registry.sumOf(KEPT_WORDS);
    if (used > 0 && used + words > this.settings.keptWords && !this.areAllWaiting(1)) return false;
    if (this.own === 0) this.threadSlot = registry.ownSlot();
    this.own += words;
    Atomics.add(registry.words, this.threadSlot + KEPT_WORDS, words);
    return true;
  }

  refund(words: number): void {
    if (words === 0) return;
    this.own -= words;
    Atomics.sub(this.registry.words, this.threadSlot + KEPT_WORDS, words);
  }

  /** Hears that the first item cannot start, for want of room to keep it in. */
  noteNoRoom(): void {
    Atomics.store(this.control, NO_ROOM_AT, this.tickets.head() | HAS_TICKET);
  }

  /**
   * Counts an enqueue that begins to wait, if its thread has jobs, and returns a function that ends that, once.
   * One that `blocksThread` stops all of them.
   */
  startWaiting(blocksThread: boolean, isFromJob: boolean): (() => void) | undefined {
    const { words } = this.registry;
    const threadSlot = this.registry.ownSlot();
    const jobs = Atomics.load(words, threadSlot + IN_WORK);
    if (jobs === 0) return undefined;
    const count = (change: number): void => {
      if (blocksThread || isFromJob) this.mayFail += change;
      Atomics.add(words, threadSlot + WAITING_ENQUEUES, blocksThread ? change * jobs : change);
    };
    count(1);
    this.tickets.itemSignal.raise();
    let isCounted = true;
    return () => {
      if (isCounted) count(-1);
      isCounted = false;
    };
  }

  /** Called at each look of a waiting enqueue. It throws if the kept jobs will never let it in. */
  checkCanGoOn(call: string, wouldFitWithout: (keptWords: number) => boolean): void {
    if (this.mayFail === 0) return;
    const head = this.tickets.head() | HAS_TICKET;
    const areJobsToBlame =
      Atomics.load(this.control, NO_ROOM_AT) === head || wouldFitWithout(this.registry.sumOf(KEPT_WORDS));
    if (!(areJobsToBlame && this.areAllWaiting(0) && this.standstill.isOverdue(head))) return;
    const problem =
      "every running job seems to wait to enqueue, and those that are kept for onLost have taken the room";
    throw codedError(
      "ERR_FULL",
      call,
      `${problem}; raise maxBytes, lower concurrency, or for slow jobs raise lockTimeout`,
    );
  }

  /** `starting` of this thread's jobs have not started yet. */
  private areAllWaiting(starting: number): boolean {
    const { registry } = this;
    if (!registry.isAnySet(WAITING_ENQUEUES)) return false;
    const own = registry.ownSlot();
    const [, living] = registry.slots();
    return [registry.overflowSlot, ...living].every(
      (threadSlot) =>
        Atomics.load(registry.words, threadSlot + WAITING_ENQUEUES) >=
        Atomics.load(registry.words, threadSlot + IN_WORK) - (threadSlot === own ? starting : 0),
    );
  }
}
