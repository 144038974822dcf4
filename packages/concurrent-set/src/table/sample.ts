import type { Column } from "./column.js";
import type { Entry } from "./entry-cursor.js";
import type { Table } from "./table.js";

/** Returns what `read` makes of up to `max` entries of one moment, and copies nothing else. */
export function sample<K, V, R>(call: string, table: Table<K, V>, max: number, read: (entry: Entry<K, V>) => R): R[] {
  const { keys, values, locks, space } = table;
  const saved: [Int32Array, Int32Array | undefined][] = [];
  locks.withAll(call, () => {
    const slots = space.current();
    const { words, stride } = slots;
    const count = Math.min(max, space.demand().count);
    for (let slot = 0; saved.length < count && slot < slots.end; slot += stride) {
      locks.worked(1);
      if (words[slot] === 0) continue;
      keys.loadKey(slots, slot, slots.shardOf(slot));
      values?.load(slots, slot);
      saved.push([keys.encoder.save(), values?.encoder.save()]);
    }
  });
  const decode = <T>({ encoder }: Column<T>, words: Int32Array): T => {
    encoder.load(words, 0);
    return encoder.decode(call);
  };
  return saved.map(([key, value]) =>
    read({ key: () => decode(keys, key), value: () => decode(values as Column<V>, value as Int32Array) }),
  );
}
