/*
 * What a thread keeps on `globalThis`. Every installed version and build of the packages finds the same objects there,
 * so each has a fixed shape, and a version that must go up when the shape or its meaning changes.
 */
const VERSIONS = {
  /** `{ id }`: the thread's id, as locks and registries hold it. */
  thread: 1,
  /** A set of the lock waiters that have drawn a rank. Each has a method `made(claim)`. */
  claimants: 1,
  /** `{ add(onDeath, workers), remove(onDeath) }`: the supervisors that hear of a Node worker's end. */
  workers: 2,
  /** The promise that `enrol` returns. */
  enrolment: 1,
  /** The promise that never settles, and so holds the worker's Web Lock. */
  life: 1,
  /** An `Int32Array` of one shared word, on which an exchange serves as a memory fence. */
  fence: 1,
  /** An array of `{ handle, seed, key, disturbed }`: the calls of a map's `update` that are running. */
  updates: 1,
  /** `{ supervisors, trial, pause }`: what `withoutBlocking` and `supervise` tell the calls that wait. See `patience.ts`. */
  patience: 1,
};

/** Returns the one object called `name` that this thread has. Version 1 has no suffix in its key. */
export function perThread<T>(name: keyof typeof VERSIONS, make: () => T): T {
  const holder = globalThis as Record<symbol, T>;
  const version = VERSIONS[name];
  const key = Symbol.for(`heapworks.${name}${version > 1 ? `.${version}` : ""}`);
  holder[key] ??= make();
  return holder[key];
}
