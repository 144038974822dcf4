import type { ThreadRegistry } from "@heapworks/shared-memory/internal";
import { KEPT_WORDS } from "../tickets/thread-slot.js";

/**
 * Limits the words of the item area that jobs may pin, so that they never take the room that the queue has promised to
 * its items. Otherwise jobs that enqueue could all wait for room that only their own end would make. Each thread counts
 * its words in its slot, which a repair wipes.
 */
export class JobBudget {
  private readonly registry: ThreadRegistry;
  private readonly limit: number;
  /** What this handle has counted, and in which thread slot. */
  private own = 0;
  private slot = 0;

  constructor(registry: ThreadRegistry, limit: number) {
    this.registry = registry;
    this.limit = limit;
  }

  /** It needs the store's lock. One job is always allowed, however long. */
  tryCharge(words: number): boolean {
    if (words === 0) return true;
    const { registry } = this;
    const used = registry.sumOf(KEPT_WORDS);
    if (used > 0 && used + words > this.limit) return false;
    if (this.own === 0) this.slot = registry.ownSlot();
    this.own += words;
    Atomics.add(registry.words, this.slot + KEPT_WORDS, words);
    return true;
  }

  refund(words: number): void {
    if (words === 0) return;
    this.own -= words;
    Atomics.sub(this.registry.words, this.slot + KEPT_WORDS, words);
  }
}
