import { copyWords, encoderFor, hashWords, typeName, unmix } from "@heapworks/concurrent-core";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const POINT = { name: "point", encode: ({ x }) => Uint8Array.of(x), decode: ([x]) => ({ x }) };

const encoderOf = (type, bytes = 1000) =>
  encoderFor("test", "type", typeName("test", "type", type), type, { bytes, option: "maxItemBytes" });

const anyText = fc.array(fc.oneof(fc.nat(127), fc.nat(0xffff)), { maxLength: 80, size: "max" });

describe.each([
  ["int32", fc.integer(), 2 ** 31],
  ["float64", fc.double(), "1"],
  ["bigint64", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), 2n ** 63n],
  ["string", anyText.map((units) => String.fromCharCode(...units)), 1],
  ["bytes", fc.uint8Array(), [1]],
  ["json", fc.array(fc.oneof(fc.string(), fc.integer())), 1n],
  [POINT, fc.record({ x: fc.nat(255) }, { noNullPrototype: true }), undefined],
])("the encoder of %o", (type, values, wrong) => {
  const [writer, reader] = [encoderOf(type), encoderOf(type)];

  test("gives back what it stored, in words that do not depend on the value before", () => {
    const agrees = (value, earlier) => {
      const stored = new Int32Array(300);
      writer.encode("test", earlier);
      writer.encode("test", value);
      writer.store(stored, 3);
      expect(reader.decodeFrom("test", stored, 3)).toEqual(value);
      const fresh = encoderOf(type);
      fresh.encode("test", value);
      expect([fresh.matches(stored, 3), fresh.hash(7)]).toEqual([true, hashWords(stored, 3, writer.wordCount, 7)]);
    };
    fc.assert(fc.property(values, values, agrees), { seed: 1 });
  });

  test("stages a key as it would a value, and gives its hash", () => {
    const agrees = (key, earlier) => {
      fc.pre(!Object.is(key, -0));
      reader.encodeKey("test", earlier, 7);
      writer.encode("test", key);
      expect([reader.encodeKey("test", key, 7), reader.save()]).toEqual([writer.hash(7), writer.save()]);
    };
    fc.assert(fc.property(values, values, agrees), { seed: 2 });
  });

  if (wrong !== undefined)
    test("refuses a value of another type", () => {
      expect(() => writer.encode("test", wrong)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    });
});

test("a limit counts the bytes of UTF-8, and a refusal names its option", () => {
  const encoder = encoderOf("string", 4);
  encoder.encode("test", "éé");
  expect(encoder.decode("test")).toBe("éé");
  expect(() => encoder.encode("test", "ééa")).toThrow(coded("ERR_TOO_LARGE", /raise maxItemBytes/));
});

test("a buffer's codec must be given, and no other type", () => {
  for (const given of [undefined, "json", { ...POINT, name: "other" }])
    expect(() => encoderFor("test", "type", typeName("test", "type", POINT), given, {})).toThrow(
      coded("ERR_INVALID_BUFFER", /the codec point/),
    );
});

test("the hash of one word can be undone", () => {
  const undoes = (word, seed) => (unmix(hashWords(Int32Array.of(word), 0, 1, seed)) ^ seed) === word;
  fc.assert(fc.property(fc.integer(), fc.integer(), undoes), { seed: 1 });
});

test.each([0, 96, 97, 9000])("%d words are copied into and out of shared memory at any alignment", (count) => {
  for (const [to, from] of range(4).map((bits) => [bits & 1, bits >> 1])) {
    const shared = new Int32Array(new SharedArrayBuffer(4 * count + 8));
    const back = new Int32Array(count + 2);
    copyWords(shared, to, Int32Array.from(range(count + 2, 1)), from, count);
    copyWords(back, from, shared, to, count);
    expect([...back]).toEqual(range(count + 2).map((at) => (at >= from && at < from + count ? at + 1 : 0)));
  }
});

test("a key has the words of UTF-8 wherever its first character beyond ASCII is", () => {
  const [key, value] = [encoderOf("string"), encoderOf("string")];
  for (const character of [
    "",
    "\0",
    "\x7f",
    "\x80",
    "\u07ff",
    "\u0800",
    "\ud7ff",
    "\uffff",
    "😀",
    "\ud800",
    "\udc00\ud800",
  ])
    for (const before of range(52))
      for (const after of [0, 1, 4]) {
        const text = `${"a".repeat(before)}${character}${"z".repeat(after)}`;
        value.encode("test", text);
        const staged = [key.encodeKey("test", text, 7), key.save(), key.decode("test")];
        expect(staged).toEqual([value.hash(7), value.save(), text]);
      }
});
