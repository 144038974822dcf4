// `stored-json.json` is what users have saved. Add to it, and never change what is there.
import * as concurrent from "@heapworks/concurrent";
import { ConcurrentHashMap, ConcurrentHashSet } from "@heapworks/concurrent-set";
import * as heaps from "@heapworks/heap-core";
import * as nodes from "@heapworks/intrusive-queue";
import * as queues from "@heapworks/priority-queue";
import * as weighted from "@heapworks/weighted-random";
import { expect, test } from "vitest";
import stored from "./stored-json.json";

const CLASSES = { ...concurrent, ...heaps, ...nodes, ...queues, ...weighted };

function filled(collection, method, calls) {
  for (const args of calls) collection[method](...args);
  return collection;
}

function restore(name, saved) {
  const Class = CLASSES[name];
  const singly = saved.map((item) => [item]);
  if (name === "ConcurrentHashSet") return filled(ConcurrentHashSet.create({ type: "string" }), "add", singly);
  if (name === "ConcurrentHashMap")
    return filled(ConcurrentHashMap.create({ keyType: "string", valueType: "json" }), "set", saved);
  if (Class.from) return Class.from(saved);
  if (name in weighted || name === "SnapshotList") return new Class(saved);
  const empty = Class.create?.({ type: "json", maxSize: 9 }) ?? new Class();
  if (name === "DelayQueue")
    return filled(
      empty,
      "tryEnqueue",
      saved.map(([item, at]) => [item, { at }]),
    );
  if (empty.tryEnqueue) return filled(empty, "tryEnqueue", /Priority/.test(name) ? saved : singly);
  const revive = (item) => (empty.resize ? Object.assign(new nodes.PriorityQueueNode(), item) : item);
  return filled(
    empty,
    empty.push ? "push" : "enqueue",
    saved.map(([item, priority]) => [revive(item), priority]),
  );
}

test.each(Object.entries(stored))("a saved %s opens, and is saved the same again", (name, saved) => {
  expect(JSON.stringify(restore(name, saved))).toBe(JSON.stringify(saved));
});
