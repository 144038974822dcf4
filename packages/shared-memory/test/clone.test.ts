// The encoding of values with no type.
import assert from "node:assert/strict";
import { optionalEncoderFor, optionalTypeName } from "@heapworks/shared-memory/internal";
import { cloneContract } from "@heapworks/testing/clone-contract";
import { cloneSamples, describeValue } from "@heapworks/testing/clone-samples";
import { coded } from "@heapworks/testing/errors";
import { collect } from "@heapworks/testing/garbage";
import { range, seededIntegers } from "@heapworks/testing/random";
import { expect, test, vi } from "vitest";

function newEncoder(type = undefined) {
  const stored = optionalTypeName("test", "type", undefined);
  return optionalEncoderFor("test", "type", stored, type, { bytes: 2 ** 28, option: "maxBytes" }, "value");
}

function open() {
  const [writer, reader, stored] = [newEncoder(), newEncoder(), []];
  const decode = (words) => reader.decodeFrom("test", words, 0);
  return {
    put(value) {
      writer.encode("test", value);
      stored.push(writer.save());
    },
    get: () => decode(stored.shift()),
    handle: {
      get size() {
        return stored.length;
      },
      toArray: () => stored.map(decode),
    },
    attachAs: newEncoder,
  };
}
cloneContract({ open, root: "value" });

test("objects whose keys never repeat leak nothing", async () => {
  const encoder = newEncoder();
  const usedAfter = async (count, from) => {
    for (let n = from; n < from + count; n++) {
      const key = n % 100 ? `key ${n}` : String(n).padEnd(20_000, "x");
      encoder.encode("test", { [key]: n });
      assert.equal(encoder.decode("test")[key], n);
    }
    await collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = await usedAfter(5000, 0);
  expect((await usedAfter(60_000, 5000)) - before).toBeLessThan(4e6);
});

test("damaged bytes give a value in proportion to them, or a coded error", () => {
  const encoder = newEncoder();
  const random = seededIntegers(3);
  const samples = [
    ...cloneSamples().filter((value) => describeValue(value).length < 300),
    new Error("x", { cause: 1 }),
  ];
  const damage = [
    () => random(2 ** 31) - 2 ** 30,
    () => random(256),
    () => -16 + random(16),
    (word) => word ^ (1 << random(32)),
  ];
  const outcomes = { read: 0, refused: 0 };
  for (const _ of range(20_000)) {
    encoder.encode(
      "test",
      range(1 + random(4)).map((key) => ({ [key]: samples[random(samples.length)] })),
    );
    const words = encoder.save();
    for (const _ of range(1 + random(3))) {
      const at = 1 + random(words.length - 1);
      words[at] = damage[random(4)](words[at]);
    }
    encoder.load(words, 0);
    let value;
    try {
      value = encoder.decode("test");
    } catch (error) {
      assert.equal(error.code, "ERR_INVALID_BUFFER");
      outcomes.refused++;
      continue;
    }
    assert(!(value?.length > 4 * words.length));
    outcomes.read++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(1000);
  // Objects inside each other, whose heads all point at one list of many empty keys.
  const shared = new Int32Array(100_000).fill(3);
  for (const at of range(1000, 1)) shared[at] = ((1001 - at) << 4) | 9;
  shared[1002] = shared.length - 1003;
  encoder.load(shared, 0, 4 * (shared.length - 1));
  const slice = vi.spyOn(Int32Array.prototype, "slice");
  expect(() => encoder.decode("test")).toThrow(coded("ERR_INVALID_BUFFER"));
  expect(slice).toHaveBeenCalledOnce();
  slice.mockRestore();
  // An array of one array of one array, and so on.
  encoder.load(new Int32Array(100_001).fill(22), 0, 400_000);
  expect(() => encoder.decode("test")).toThrow(coded("ERR_INVALID_BUFFER", /do not make a value/));
});
