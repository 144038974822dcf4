import { checkFunction, checkNotPromise } from "@heapworks/checks";

/**
 * Returns the items of a list without those that `predicate` accepts. `read` returns a snapshot of the list, and is
 * called again afterwards, because `predicate` may have changed it: then accepted items go by value, earliest first.
 */
export function itemsKept<T>(read: () => readonly T[], predicate: (item: T) => boolean): T[] {
  checkFunction("removeWhere", "predicate", predicate);
  const before = read();
  const verdicts = before.map((item) => checkNotPromise("removeWhere", "predicate", predicate(item)));
  const after = read();
  if (before.every((item, index) => index < after.length && Object.is(item, after[index]))) {
    return after.filter((_, index) => !verdicts[index]);
  }
  const doomed = new Map<T, number>();
  for (const item of before.filter((_, index) => verdicts[index])) doomed.set(item, (doomed.get(item) ?? 0) + 1);
  return after.filter((item) => {
    const copies = doomed.get(item);
    if (copies) doomed.set(item, copies - 1);
    return !copies;
  });
}

/** `indexOf` by the rule of `Map` keys, under which `NaN` is itself. */
export function indexOfItem<T>(items: readonly T[], item: T): number {
  return item === item ? items.indexOf(item) : items.findIndex((other) => other !== other);
}
