import type { Column } from "./column.js";
import type { Slots } from "./slots.js";

/** A cursor over a private copy of a table, which decodes only what is asked for. */
export class Entry<K, V> {
  readonly slots: Slots<K, V>;
  private readonly call: string;
  private slot = 0;
  private shard = 0;

  constructor(call: string, slots: Slots<K, V>) {
    this.call = call;
    this.slots = slots;
  }

  moveTo(slot: number, shard: number): this {
    this.slot = slot;
    this.shard = shard;
    return this;
  }

  key(): K {
    const { keys, words } = this.slots;
    keys.loadKey(words, this.slot, this.shard);
    return keys.encoder.decode(this.call);
  }

  value(): V {
    const values = this.slots.values as Column<V>;
    values.load(this.slots.words, this.slot);
    return values.encoder.decode(this.call);
  }
}
