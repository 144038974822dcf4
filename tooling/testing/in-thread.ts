// Tools for tasks on other threads. They travel as source text, so each may use only globals and its arguments.

/** Blocks until `parties` threads have each called it `round` times with this gate. */
export function meet(gate, parties, round = 1) {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let seen = Atomics.load(gate, 0); seen < parties * round; seen = Atomics.load(gate, 0)) {
    Atomics.wait(gate, 0, seen);
  }
}

/** Calls `visit` before and after every atomic step on shared memory that this thread makes from now on. */
export function aroundAtomics(visit) {
  for (const name of ["add", "and", "compareExchange", "exchange", "load", "or", "store", "sub"]) {
    const step = Atomics[name];
    Atomics[name] = (...args) => {
      if (!(args[0].buffer instanceof SharedArrayBuffer)) return step(...args);
      visit();
      const result = step(...args);
      visit();
      return result;
    };
  }
}

/** Gives up the core for a moment. */
export function pause(milliseconds) {
  globalThis.pillow ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(globalThis.pillow, 0, 0, milliseconds);
}
