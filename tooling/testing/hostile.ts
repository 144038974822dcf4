// Hostile but ordinary JavaScript.
import { runInNewContext } from "node:vm";

/** Wraps an object as reactive libraries do: whatever is read from it is wrapped too, but for built-in exotic objects. */
export function deepProxy(root) {
  const [proxies, targets] = [new WeakMap(), new WeakMap()];
  const isExotic = (value) =>
    ArrayBuffer.isView(value) ||
    [Map, Set, WeakMap, Date, Promise, SharedArrayBuffer].some((Type) => value instanceof Type);
  const wrap = (value) => {
    if (typeof value !== "object" || value === null || isExotic(value) || targets.has(value)) return value;
    if (value.next && !Object.hasOwn(value, "next")) return value;
    if (!proxies.has(value)) {
      const proxy = new Proxy(value, {
        get: (target, key, receiver) => wrap(Reflect.get(target, key, receiver)),
        set: (target, key, next) => Reflect.set(target, key, targets.get(next) ?? next),
      });
      proxies.set(value, proxy);
      targets.set(proxy, value);
    }
    return proxies.get(value);
  };
  return wrap(root);
}

export const foreignDate = (time) => runInNewContext(`new Date(${time})`);

export function* endless(item = 0) {
  for (;;) yield item;
}

/** Returns the most entries, deleted ones included, that `work` leaves for one key to pass in any one Map of V8's. */
export function longestChain(work) {
  const { delete: remove } = Map.prototype;
  const deletions = new WeakMap();
  let longest = 0;
  Map.prototype.delete = function (key) {
    if (!deletions.has(this)) deletions.set(this, new Map());
    const count = (deletions.get(this).get(key) ?? 0) + 1;
    deletions.get(this).set(key, count);
    // A table is rebuilt before it has more deleted entries than a few times its size.
    longest = Math.max(longest, Math.min(count, this.size));
    return remove.call(this, key);
  };
  try {
    work();
  } finally {
    Map.prototype.delete = remove;
  }
  return longest;
}

/** Freezes an object and all that it reaches, as stores of immutable state do. Typed arrays cannot be frozen. */
export function deepFreeze(value) {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || Object.isFrozen(value)) return value;
  Object.freeze(value);
  for (const key of Reflect.ownKeys(value)) deepFreeze(value[key]);
  return value;
}
