import { KeyMap } from "@heapworks/heap-core/internal";

/**
 * Finds the oldest slot that holds a key. The slots of one key form a ring in order of arrival, so that any copy
 * comes or goes in O(1). Rings are indexed by slot, and a slot past their end is alone, so they cost nothing until a
 * key has a copy.
 */
export class ItemIndex {
  private readonly oldest = new KeyMap<unknown, number>();
  private readonly newer: number[] = [];
  private readonly older: number[] = [];

  /** Indexes `slots` in the order given. `keys` has the key of each. */
  constructor(keys: readonly unknown[], slots: readonly number[]) {
    for (const slot of slots) this.add(keys[slot], slot);
  }

  /** Whether any key has had two slots. */
  get hasCopies(): boolean {
    return this.newer.length > 0;
  }

  /** Returns the oldest slot of `key`, or -1. */
  find(key: unknown): number {
    return this.oldest.get(key) ?? -1;
  }

  /** Adds the newest copy of `key`. */
  add(key: unknown, slot: number): void {
    const oldest = this.oldest.get(key);
    if (oldest === undefined) {
      this.oldest.set(key, slot);
      return;
    }
    for (let alone = this.newer.length; alone <= Math.max(slot, oldest); alone++) this.link(alone, alone);
    this.link(this.older[oldest], slot);
    this.link(slot, oldest);
  }

  delete(key: unknown, slot: number): void {
    const newer = slot < this.newer.length ? this.newer[slot] : slot;
    if (newer === slot) {
      this.oldest.delete(key);
      return;
    }
    if (this.oldest.get(key) === slot) this.oldest.set(key, newer);
    this.link(this.older[slot], newer);
    this.link(slot, slot);
  }

  private link(older: number, newer: number): void {
    this.newer[older] = newer;
    this.older[newer] = older;
  }
}
