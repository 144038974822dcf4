// A thread that is terminated leaves its buffer as it was at that moment. So a copy of the buffer, taken at each access
// of a call, stands for a death at that step, plain stores included, at a cost that allows trying every one.
import assert from "node:assert/strict";

const RECOVERY = Symbol.for("heapworks.recovery");
const ATOMIC_WRITES = ["add", "and", "compareExchange", "exchange", "or", "store", "sub"];

function copyOf(buffer) {
  const copy = new SharedArrayBuffer(
    buffer.byteLength,
    buffer.growable ? { maxByteLength: buffer.maxByteLength } : undefined,
  );
  new Uint8Array(copy).set(new Uint8Array(buffer));
  return copy;
}

/** Runs `work` under the id of another thread. The handles that it uses must be its own. */
export function asThread(id, work) {
  const thread = globalThis[Symbol.for("heapworks.thread")];
  const own = thread.id;
  thread.id = id;
  try {
    return work();
  } finally {
    thread.id = own;
  }
}

/** Runs `work`, and calls `visit` after each write to shared memory through a view that it makes. */
function afterEachWrite(work, visit) {
  const targets = new WeakMap();
  const bare = (value) => targets.get(value) ?? value;
  const watch = (view) => {
    if (!(ArrayBuffer.isView(view) && view.buffer instanceof SharedArrayBuffer)) return view;
    const proxy = new Proxy(view, {
      set: (_, key, value) => Reflect.set(view, key, value) && (visit() ?? true),
      get: (_, key) => {
        if (typeof view[key] !== "function" || key === "constructor") return view[key];
        return (...args) => {
          const result = view[key](...args.map(bare));
          if (["set", "fill", "copyWithin"].includes(key)) visit();
          return watch(result);
        };
      },
    });
    targets.set(proxy, view);
    return proxy;
  };
  const types = { Int32Array, Float64Array, Uint16Array };
  const atomics = Object.fromEntries([...ATOMIC_WRITES, "load", "notify", "wait"].map((name) => [name, Atomics[name]]));
  for (const [name, Type] of Object.entries(types)) {
    globalThis[name] = new Proxy(Type, { construct: (_, args) => watch(new Type(...args)) });
  }
  for (const [name, step] of Object.entries(atomics)) {
    Atomics[name] = (view, ...args) => {
      const result = step(bare(view), ...args);
      if (targets.has(view) && ATOMIC_WRITES.includes(name)) visit();
      return result;
    };
  }
  try {
    work();
  } finally {
    Object.assign(globalThis, types);
    Object.assign(Atomics, atomics);
  }
}

/**
 * Runs `call(handle)` as the thread `id`, and returns the buffer as it was after each write. Of a long call it keeps
 * every `stride`th, from `offset`.
 */
export function crashPoints(Shared, buffer, id, call, { stride = 1, offset = 0 } = {}) {
  const points = [];
  let writes = offset;
  const visit = () => void (writes++ % stride === 0 && points.push(copyOf(buffer)));
  asThread(id, () => afterEachWrite(() => call(Shared.attach(buffer)), visit));
  return points;
}

/** Does what a supervisor does on learning that the threads `ids` have ended, and returns whether it has finished. */
export const tryRepair = (handle, ...ids) => handle[RECOVERY]().repair((id) => ids.includes(id));

export function repaired(Shared, buffer, ...ids) {
  const handle = Shared.attach(buffer);
  assert(tryRepair(handle, ...ids), "the repair did not finish");
  return handle;
}
