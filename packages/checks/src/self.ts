/**
 * Returns a function that gives `self` itself, also when it is read through a deep proxy, which would hand out proxies
 * of the items. It is made here because V8 puts a function literal that is assigned to a property straight into old
 * memory, where it would keep each short-lived collection alive until a full collection.
 */
export function selfGetter<T>(self: T): () => T {
  return () => self;
}
