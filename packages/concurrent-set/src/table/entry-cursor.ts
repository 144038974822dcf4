import { patienceOfThread } from "@heapworks/shared-memory/internal";

/** An entry in its stored form, of which only what is asked for is decoded. */
export interface Entry<K, V> {
  key(): K;
  value(): V;
}

/** A walk over a table, which stands for the entry that it has reached. */
export interface EntryCursor<K, V> extends Entry<K, V> {
  /** Moves to the next entry, and returns whether there is one. If it throws, it may be called again. */
  advance(): boolean;
}

/**
 * Returns an iterator over what `read` makes of each entry. It is no generator, which an error or a `break` would end:
 * like an array's iterator it can go on after either, and has the host's iterator helpers.
 */
export function iterate<K, V, R>(cursor: EntryCursor<K, V>, read: (entry: Entry<K, V>) => R): IterableIterator<R> {
  const iterator: IterableIterator<R> = Object.create(Object.getPrototypeOf(Object.getPrototypeOf([].values())));
  let isStepRepeated = false;
  iterator.next = (): IteratorResult<R> => {
    if (!isStepRepeated && !cursor.advance()) return { value: undefined, done: true };
    try {
      return { value: read(cursor), done: false };
    } finally {
      // If a call that a codec made has given up, `withoutBlocking` makes this step again, and wants the same entry.
      isStepRepeated = patienceOfThread().trial?.gaveUp === true;
    }
  };
  return iterator;
}
