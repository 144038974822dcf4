// An addressable queue keeps its items still, each in a slot of an array, and orders the slot numbers in an id heap.
import { checkFunction, checkNotPromise } from "@heapworks/checks";
import type { IdHeap } from "@heapworks/heap-core/internal";

export function itemsOf<T>(items: readonly T[], slots: readonly number[]): T[] {
  return slots.map((slot) => items[slot]);
}

export function entriesOf<T, P>(items: readonly T[], heap: IdHeap<P>, slots: readonly number[]): [T, P][] {
  return slots.map((slot) => [items[slot], heap.priorityOf(slot)]);
}

/**
 * Asks `predicate` about every entry, and then sorts the slots in use into those to keep and those it accepted.
 *
 * The predicate may have changed the queue, so a slot or a position may hold another entry by then. So `read` gives the
 * queue's parts as they are at the time, and a verdict belongs to an entry's identity: a value that no two entries have at
 * once, and that stays with an entry when it moves, or when slots are renumbered. A position that has the same identity as
 * before has the verdict of that position, which spares the usual case a `Set`.
 */
export function slotsWhere<T, P>(
  predicate: (item: T, priority: P) => boolean,
  read: () => [items: readonly T[], heap: IdHeap<P>, identityOf: (slot: number) => unknown],
): [kept: number[], accepted: number[]] {
  checkFunction("removeWhere", "predicate", predicate);
  const [items, heapBefore, identityBefore] = read();
  const slots = heapBefore.members();
  const asked = slots.map((slot) => identityBefore(slot));
  const verdicts = entriesOf(items, heapBefore, slots).map(([item, priority]) =>
    checkNotPromise("removeWhere", "predicate", predicate(item, priority)),
  );

  const [, heap, identityOf] = read();
  let acceptedIdentities: Set<unknown> | undefined;
  const kept: number[] = [];
  const accepted: number[] = [];
  heap.members().forEach((slot, position) => {
    const stayed = identityOf(slot) === asked[position];
    if (!stayed) acceptedIdentities ??= new Set(asked.filter((_, index) => verdicts[index]));
    ((stayed ? verdicts[position] : acceptedIdentities?.has(identityOf(slot))) ? accepted : kept).push(slot);
  });
  return [kept, accepted];
}
