import { type Column, hashOf } from "./column.js";
import type { Entry, EntryCursor } from "./entry-cursor.js";
import type { Slots } from "./slots.js";
import type { Table } from "./table.js";

/** A deletion misses the cache, and so takes as long as copying this many words. */
const WORDS_A_DELETION = 16;

/** A cursor over a private copy of a whole table, as it was at one moment. */
export class Snapshot<K, V> implements EntryCursor<K, V> {
  private readonly call: string;
  private readonly table: Table<K, V>;
  private readonly copy: Slots<K, V>;
  private slot: number;

  constructor(call: string, table: Table<K, V>) {
    this.call = call;
    this.table = table;
    this.copy = table.space.copy(call);
    this.slot = -this.copy.stride;
  }

  advance(): boolean {
    const { copy } = this;
    this.slot = copy.nextInUse(this.slot + copy.stride);
    return this.slot < copy.end;
  }

  key(): K {
    const { keys } = this.copy;
    keys.loadKey(this.copy, this.slot, this.copy.shardOf(this.slot));
    return keys.encoder.decode(this.call);
  }

  value(): V {
    const values = this.copy.values as Column<V>;
    values.load(this.copy, this.slot);
    return values.encoder.decode(this.call);
  }

  /** Asks about each entry, with no lock held; then deletes from the table, at once, those that are still the same. */
  deleteWhere(accepts: (entry: Entry<K, V>) => boolean): number {
    const doomed: number[] = [];
    while (this.advance()) if (accepts(this)) doomed.push(this.slot);
    return this.table.locks.changeAll(this.call, () => {
      let deleted = 0;
      for (const slot of doomed) if (this.deleteIfSame(slot)) deleted++;
      return deleted;
    });
  }

  private deleteIfSame(copied: number): boolean {
    const { table, copy } = this;
    const { keys, values, words } = copy;
    const shard = copy.shardOf(copied);
    keys.loadKey(copy, copied, shard);
    table.locks.worked(WORDS_A_DELETION + keys.stagedWords);
    const slots = table.space.current();
    const slot = slots.find(hashOf(words[copied], shard));
    if (slot < 0 || (values && !values.holds(slots, slot, words, values.placeIn(copy, copied)))) return false;
    table.erase(slots, slot, shard);
    return true;
  }
}
