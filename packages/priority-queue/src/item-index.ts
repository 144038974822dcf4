import { copiedInto, KeyMap } from "@heapworks/heap-core/internal";

/**
 * Finds the oldest slot that holds a key. The slots of one key form a ring in order of arrival, so that any copy
 * comes or goes in O(1). Rings are indexed by slot.
 */
export class ItemIndex {
  private readonly oldest = new KeyMap<unknown, number>();
  /** Whether any key has had two slots. */
  hasCopies = false;
  private newer: Int32Array = new Int32Array(0);
  private older: Int32Array = new Int32Array(0);

  /** Indexes `slots` in the order given. `keys` has a cell for every slot, free ones too. */
  constructor(keys: readonly unknown[], slots: readonly number[]) {
    this.grow(keys.length);
    for (const slot of slots) this.add(keys[slot], slot);
  }

  grow(capacity: number): void {
    this.newer = copiedInto<Int32Array>(new Int32Array(capacity), this.newer);
    this.older = copiedInto<Int32Array>(new Int32Array(capacity), this.older);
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
    } else {
      this.hasCopies = true;
      this.link(this.older[oldest], slot);
    }
    this.link(slot, oldest ?? slot);
  }

  delete(key: unknown, slot: number): void {
    const newer = this.newer[slot];
    if (newer === slot) this.oldest.delete(key);
    else if (this.oldest.get(key) === slot) this.oldest.set(key, newer);
    this.link(this.older[slot], newer);
  }

  private link(older: number, newer: number): void {
    this.newer[older] = newer;
    this.older[newer] = older;
  }
}
