import assert from "node:assert/strict";
import { KeyMap } from "@heapworks/heap-core/internal";
import { survivors } from "@heapworks/testing/garbage";
import { range, seededIntegers } from "@heapworks/testing/random";
import { expect, test } from "vitest";
import { hasReturningKeys, sizeOfMainMap } from "./internals";

test("follows a Map while some keys return far more often than others", () => {
  const below = seededIntegers(1);
  const keys = range(3000).map((id) => (id % 2 ? id : { id }));
  const [map, model] = [new KeyMap(), new Map()];
  let wasNested = false;
  for (let step = 0; step < 1_000_000; step++) {
    const key = keys[below([4, 40, 3000][below(3)])];
    assert.equal(map.get(key), model.get(key));
    for (const each of [map, model]) step % 2 ? each.set(key, step) : each.delete(key);
    wasNested ||= hasReturningKeys(map);
  }
  expect([wasNested, keys.map((key) => map.get(key))]).toEqual([true, keys.map((key) => model.get(key))]);
});

test("lets go of a key that kept returning", async () => {
  const map = new KeyMap();
  for (const id of range(1000)) map.set(id, id);
  const churned = () => {
    const key = {};
    for (const _ of range(1000)) map.set(key, 1) ?? map.delete(key);
    return new WeakRef(key);
  };
  expect(await survivors([churned()])).toBe(0);
});

test("never asks a Map for more than half its limit, so deleted entries cannot fill it", { tags: ["long"] }, () => {
  const map = new KeyMap();
  for (let key = 0; key < 2 ** 23 + 9; key++) map.set(key, key);
  map.delete(0);
  for (const key of [2 ** 23 + 1, 5, -1, -2]) map.set(key, 7);
  map.delete(2 ** 23 + 1);
  expect([0, 5, -1, -2, 2 ** 23, 2 ** 23 + 1].map((key) => map.get(key))).toEqual([
    undefined,
    7,
    7,
    7,
    2 ** 23,
    undefined,
  ]);
  expect(sizeOfMainMap(map)).toBe(2 ** 23);
});
