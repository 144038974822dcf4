import assert from "node:assert/strict";

/** A priority queue as a plain sorted array, with the first entry last. */
export class QueueModel {
  entries = [];
  arrivals = 0;

  constructor(order, stable) {
    this.order = order;
    this.stable = stable;
  }

  precedes(a, b) {
    if (this.order === "fifo" || a.priority === b.priority) return a.arrival < b.arrival;
    return this.order === "min" ? a.priority < b.priority : a.priority > b.priority;
  }

  add(item, priority, arrival = this.arrivals++) {
    const entry = { item, priority, arrival };
    let [low, high] = [0, this.entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.precedes(entry, this.entries[middle])) low = middle + 1;
      else high = middle;
    }
    this.entries.splice(low, 0, entry);
  }

  remove(entry) {
    this.entries.splice(this.entries.lastIndexOf(entry), 1);
  }

  move(entry, priority) {
    this.remove(entry);
    this.add(entry.item, priority, entry.arrival);
  }

  reorder(order) {
    this.order = order;
    this.entries.sort((a, b) => (this.precedes(a, b) ? 1 : -1));
  }

  /** Asserts that `item` may be the first, and returns its entry. */
  expectFirst(item) {
    const first = this.entries.at(-1);
    const entry = this.stable ? first : this.entries.findLast((candidate) => candidate.item === item);
    assert.equal(item, entry?.item);
    assert(entry?.priority === first?.priority, `${entry?.priority} left before ${first?.priority}`);
    return entry;
  }

  /** Asserts that `items` is everything, in an order in which it may leave. */
  expectAll(items) {
    const expected = this.entries.toReversed();
    assert.equal(items.length, expected.length);
    if (this.stable)
      return assert(
        items.every((item, index) => item === expected[index].item),
        "out of order",
      );
    const priorities = new Map(expected.map(({ item, priority }) => [item, priority]));
    assert.equal(new Set(items).size, items.length);
    assert(
      items.every((item, index) => priorities.get(item) === expected[index].priority),
      "out of order",
    );
  }
}
