// What each call may give when calls are made one at a time. See `unexplainedHistories` for the form.
import { isDeepStrictEqual as equal } from "node:util";

const withItems = (state, items) => ({ ...state, items });
const close = (state) => ({ ...state, closed: true });

function adding(state, result, entry, allowed = true) {
  if (state.closed) return result === "ERR_CLOSED" && state;
  const fits = allowed && state.items.length < state.maxSize;
  return result === fits && (fits ? withItems(state, [...state.items, entry]) : state);
}

const fifo = {
  close,
  size: (state, result) => result === state.items.length && state,
  toArray: (state, result) => equal(result, state.items) && state,
  tryEnqueue: adding,
  tryDequeue: (state, result) => result === state.items[0] && withItems(state, state.items.slice(1)),
  // A batch may stop short while others are at work, but is empty only if it must be.
  tryEnqueueMany: (state, result, items) => {
    if (state.closed) return result === "ERR_CLOSED" && state;
    const room = state.maxSize - state.items.length;
    return result <= room && result > 0 === room > 0 && withItems(state, [...state.items, ...items.slice(0, result)]);
  },
  tryDequeueMany: (state, result) => {
    const fits = equal(result, state.items.slice(0, Math.max(result.length, 1)));
    return fits && withItems(state, state.items.slice(result.length));
  },
};

const sorted = (state) => state.items.toSorted((a, b) => a[1] - b[1]);
const oldest = (state, item) => state.items.find((entry) => entry[0] === item);
const replaced = (state, old, entries) =>
  withItems(
    state,
    state.items.flatMap((e) => (e === old ? entries : [e])),
  );

const byPriority = {
  close,
  clear: (state) => withItems(state, []),
  toArray: (state, result) =>
    equal(
      result,
      sorted(state).map(([item]) => item),
    ) && state,
  has: (state, result, item) => result === !!oldest(state, item) && state,
  tryPeekEntry: (state, result) => equal(result, sorted(state)[0]) && state,
  tryEnqueue: (state, result, item, priority, { unique }) => {
    const taken = state.items.some((entry) =>
      unique === "item" ? entry[0] === item : unique && entry[1] === priority,
    );
    return adding(state, result, [item, priority], !taken);
  },
  tryDequeueEntry: (state, result) => equal(result, sorted(state)[0]) && replaced(state, sorted(state)[0], []),
  tryRemove: (state, result, item) => result === !!oldest(state, item) && replaced(state, oldest(state, item), []),
  tryUpdatePriority: (state, result, item, priority) =>
    result === !!oldest(state, item) && replaced(state, oldest(state, item), [[item, priority]]),
};

const oneOf = (random, calls) => (random(60) === 0 ? ["close"] : calls[random(calls.length)]);

export const MODELS = {
  SharedQueue: {
    model: fifo,
    pick: (random, id) =>
      oneOf(random, [
        ...Array(3).fill(["tryEnqueue", id]),
        ...Array(3).fill(["tryDequeue"]),
        ["tryEnqueueMany", [id, id + 100]],
        ["tryDequeueMany", 2],
        ["size"],
      ]),
  },
  SharedPriorityQueue: {
    model: byPriority,
    pick: (random) =>
      oneOf(random, [
        ...[undefined, undefined, undefined, undefined, "item", "priority"].map((unique) => [
          "tryEnqueue",
          random(4),
          random(4),
          { unique },
        ]),
        ...Array(4).fill(["tryDequeueEntry"]),
        ...["has", "tryRemove"].map((name) => [name, random(4)]),
        ...["tryPeekEntry", "toArray", "clear"].map((name) => [name]),
        ["tryUpdatePriority", random(4), random(4)],
      ]),
  },
};
