// What the queues of nodes promise beyond the queue contract.
import assert from "node:assert/strict";
import { describe, expect, test } from "vitest";
import { coded } from "./errors.js";
import { queueContract } from "./queue-contract.js";
import { range } from "./random.js";

export function intrusiveContract({ Node, ForeignNode, ...subject }) {
  const { name, make } = subject;
  const item = (id) => Object.assign(new Node(), { id });
  const resize = ({ collection, choice }) => {
    collection.resize(collection.size + (choice % 3));
    assert.equal(collection.capacity, collection.size + (choice % 3));
  };
  const leaveFrozen = ({ collection, model, entry, choice }) => {
    if (!entry) return;
    assert(
      Object.freeze(entry.item) &&
        (choice % 2 ? collection.tryRemove(entry.item) : collection.removeWhere((node) => node === entry.item)),
    );
    model.remove(entry);
  };
  const addProxied = ({ collection, model, fresh, priority }) => {
    const node = new Proxy(fresh(), {});
    collection.enqueue(node, priority);
    model.add(node, priority);
  };
  queueContract({ ...subject, item, steps: { resize, leaveFrozen, addProxied } });

  describe(`${name} as a queue of nodes`, () => {
    test("shows the priority on the node, also after it leaves", () => {
      const [queue, node] = [make({}), item(0)];
      queue.enqueue(node, 1.5);
      expect(node.priority).toBe(1.5);
      queue.updatePriority(node, -3);
      expect(queue.dequeue().priority).toBe(-3);
    });

    test("is not corrupted by a priority written by hand", () => {
      const [queue, nodes] = [make({}), range(9).map(item)];
      for (const node of nodes) queue.enqueue(node, node.id);
      nodes[0].priority = 100;
      expect([queue.isValid(), queue.getPriority(nodes[0])]).toEqual([true, 0]);
      expect([...queue.drain()]).toEqual(nodes);
    });

    test("refuses a node that is in this queue or another", () => {
      const [queue, other, node] = [make({}), make({}), item(0)];
      other.enqueue(item(1), 1);
      queue.enqueue(node, 1);
      expect(() => queue.enqueue(node, 2)).toThrow(coded("ERR_ALREADY_QUEUED", /updatePriority/));
      expect(() => other.enqueue(node, 2)).toThrow(coded("ERR_ALREADY_QUEUED", /another/));
      expect(() => queue.enqueue(new Proxy(node, {}), 2)).toThrow(coded("ERR_ALREADY_QUEUED", /proxy/));
      expect(() => queue.remove(new Proxy(node, {}))).toThrow(coded("ERR_NOT_FOUND", /proxy/));
      expect([other.has(node), other.tryRemove(node), other.size, node.priority]).toEqual([false, false, 1, 1]);
    });

    test.each([
      (queue, node) => queue.remove(node),
      (queue, node) => queue.removeWhere((each) => each === node),
      (queue) => queue.clear(),
      (queue) => [...queue.drain()],
    ])("lets a node that left a large queue join a one-slot one (%#)", (leave) => {
      const [large, small, nodes] = [make({}), make({ maxSize: 1, capacity: 1 }), range(100).map(item)];
      for (const node of nodes) large.enqueue(node, node.id);
      expect(small.has(nodes[99])).toBe(false);
      leave(large, nodes[99]);
      expect(small.has(nodes[99])).toBe(false);
      small.enqueue(nodes[99], 1);
      expect(small.dequeue()).toBe(nodes[99]);
    });

    test("grows up to maxSize and no further", () => {
      const [queue, extra] = [make({ maxSize: 20, capacity: 2 }), item(20)];
      for (const id of range(20)) queue.enqueue(item(id), id);
      expect(() => queue.enqueue(extra, -1)).toThrow(coded("ERR_FULL"));
      expect(() => queue.resize(19)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      queue.resize(50);
      expect([queue.size, queue.capacity, queue.maxSize, make({}).maxSize]).toEqual([20, 20, 20, Infinity]);
      queue.dequeue();
      queue.enqueue(extra, -1);
      expect(queue.peek()).toBe(extra);
      expect(() => make({ maxSize: 0 })).toThrow(coded("ERR_INVALID_ARGUMENT"));
    });

    test("refuses what is not a writable node, and stays empty", () => {
      const queue = make({});
      for (const bad of [{}, null, undefined, 3])
        expect(() => queue.enqueue(bad, 1)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(() => queue.enqueue(Object.freeze(item(0)), 1)).toThrow(TypeError);
      const observable = Object.defineProperty(item(0), "priority", { get: () => 1, set: () => {} });
      expect(() => queue.enqueue(Object.freeze(observable), 1)).toThrow(coded("ERR_INVALID_ARGUMENT"));
      expect(queue.size).toBe(0);
    });

    test.each([
      (queue) => queue.clear(),
      (queue) => [...queue.drain()],
      (queue) => queue.removeWhere(() => true),
      (queue) => queue.unordered().map((node) => queue.remove(node)),
    ])("lets a node leave that was frozen in the queue (%#)", (empty) => {
      const [queue, a, b] = [make({}), item(0), item(1)];
      queue.enqueue(a, 1);
      queue.enqueue(b, 2);
      Object.freeze(a);
      empty(queue);
      expect([queue.size, queue.has(a), queue.has(b), queue.tryRemove(b), queue.size]).toEqual([
        0,
        false,
        false,
        false,
        0,
      ]);
      expect(() => queue.enqueue(a, 1)).toThrow(coded("ERR_INVALID_ARGUMENT", /freeze/));
      queue.enqueue(b, 1);
      expect(queue.toArray()).toEqual([b]);
    });

    test("changes nothing where it would have to write to a frozen node", () => {
      const [queue, nodes] = [make({}), range(9).map(item)];
      for (const node of nodes) queue.enqueue(node, 9 - node.id);
      Object.freeze(nodes[4]);
      const before = [...queue.entries()];
      for (const call of ["updatePriority", "tryUpdatePriority"]) {
        expect(() => queue[call](nodes[4], 0)).toThrow(coded("ERR_INVALID_ARGUMENT", /freeze/));
      }
      expect(() => queue.resize(9)).toThrow(coded("ERR_INVALID_ARGUMENT", /freeze/));
      expect([[...queue.entries()], nodes.every((node) => queue.has(node))]).toEqual([before, true]);
    });

    test.each([
      (node) => JSON.parse(JSON.stringify(node)),
      (node) => structuredClone(node),
      () => JSON.parse('{"priority":1,"heapworksSlot":0,"id":0}'),
    ])("takes a node that was restored from a queued one (%#)", (save) => {
      const [queue, node] = [make({}), item(0)];
      queue.enqueue(node, 1);
      const restored = Object.assign(new Node(), save(node));
      queue.enqueue(restored, 0);
      expect([queue.dequeue() === restored, queue.dequeue() === node]).toEqual([true, true]);
    });

    test("takes a node from the CommonJS build", () => {
      const [queue, node] = [make({}), new ForeignNode()];
      expect(ForeignNode).not.toBe(Node);
      queue.enqueue(node, 4);
      queue.updatePriority(node, 2);
      expect([queue.has(node), queue.dequeue().priority]).toEqual([true, 2]);
    });
  });
}
