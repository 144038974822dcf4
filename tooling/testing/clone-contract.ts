// What holds for values with no type, in their encoder and in every class that takes them.
import assert from "node:assert/strict";
import { createSecretKey, X509Certificate } from "node:crypto";
import { BlockList } from "node:net";
import { rootCertificates } from "node:tls";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cloneSamples, describeValue } from "./clone-samples";
import { coded } from "./errors";
import { range } from "./random";

export const ANYTHING = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withTypedArray: true,
  withUnicodeString: true,
  key: fc.oneof(fc.constantFrom("a", "b", "__proto__", "constructor", "0"), fc.string({ unit: "binary" })),
});

const nested = (depth, wrap = (inner) => [inner]) => range(depth).reduce(wrap, 1);

/**
 * `open` returns `put`, which puts a value in through one handle, `get`, which gets it out through another, the first
 * `handle`, and `attachAs(type)`, which makes one more. Messages call a value `root`.
 */
export function cloneContract({ open, root }) {
  const { put, get } = open();
  const copy = (value) => [put(value), get()][1];

  test("gives what structuredClone gives for a value of each kind", () => {
    for (const value of cloneSamples()) assert.equal(describeValue(copy(value)), describeValue(structuredClone(value)));
    expect({}.polluted).toBeUndefined();
  });

  test("gives what structuredClone gives for random values", () => {
    const agrees = (value) => assert.equal(describeValue(copy(value)), describeValue(structuredClone(value)));
    fc.assert(fc.property(ANYTHING, agrees), { seed: 27, numRuns: 1000 });
  });

  test("turns the values of another realm into this one's", () => {
    const theirs = runInNewContext(`(${cloneSamples})()`);
    expect(copy(theirs)).toEqual(structuredClone(cloneSamples()));
    expect(copy(runInNewContext("new RangeError('far')"))).toEqual(new RangeError("far"));
  });

  test("gives a view only its own bytes, and a Buffer as a Uint8Array", () => {
    const bytes = Uint8Array.from(range(64));
    const views = [
      Buffer.from(bytes.buffer, 3, 2),
      new Uint16Array(bytes.buffer, 2, 1),
      new DataView(bytes.buffer, 5, 3),
    ];
    expect(copy(views).map((view) => [view.constructor, [...new Uint8Array(view.buffer)]])).toEqual([
      [Uint8Array, [3, 4]],
      [Uint16Array, [2, 3]],
      [DataView, [5, 6, 7]],
    ]);
    expect(copy(new Int32Array(new SharedArrayBuffer(4)).fill(7))).toEqual(Int32Array.of(7));
    expect(copy(new ArrayBuffer(3, { maxByteLength: 9 }))).toMatchObject({ byteLength: 3, maxByteLength: 9 });
  });

  test("keeps an error's class, name, message, stack, cause and code", () => {
    class HttpError extends TypeError {
      name = "HttpError";
      get [Symbol.toStringTag]() {
        return "Object";
      }
    }
    const inner = new AggregateError([new URIError("bad")], "all failed");
    const error = Object.assign(new HttpError("no", { cause: inner }), { code: 404, request: () => {} });
    const got = copy(error);
    expect([got.constructor, got.name, got.message, got.stack, { ...got }]).toEqual([
      TypeError,
      "HttpError",
      "no",
      error.stack,
      { code: 404 },
    ]);
    expect([got.cause.constructor, got.cause.errors, "cause" in got.cause]).toEqual([
      AggregateError,
      inner.errors,
      false,
    ]);
    expect(copy(AbortSignal.abort().reason)).toMatchObject({ name: "AbortError", code: 20 });
  });

  test("gives the own enumerable fields of a user's instance, even if its class has a built-in's name or a tag", () => {
    const { Map: Level } = {
      Map: class {
        tiles = 1;
      },
    };
    class Tagged {
      own = 1;
      get [Symbol.toStringTag]() {
        return "Date";
      }
    }
    class Cache extends Map {
      [Symbol.iterator] = () => [].values();
    }
    class Emitter extends EventTarget {
      own = 2;
    }
    expect(copy(new Emitter())).toStrictEqual({ own: 2 });
    const heir = Object.defineProperty(Object.create({ inherited: 1 }), "hidden", { value: 1 });
    const values = [new Level(), new Tagged(), new Cache([[1, 2]]), heir, { [Symbol("key")]: 1 }];
    expect(copy(values)).toStrictEqual([{ tiles: 1 }, { own: 1 }, new Map([[1, 2]]), {}, {}]);
  });

  test("copies process.env, and an instance whose class defines its tag as a property", () => {
    class Money {
      cents = 5;
      add() {}
    }
    Object.defineProperty(Money.prototype, Symbol.toStringTag, { value: "Money", configurable: true });
    class Hidden {}
    const value = { env: process.env, price: new Money(), hidden: new Hidden() };
    expect(copy(value)).toStrictEqual({ env: { ...process.env }, price: { cents: 5 }, hidden: {} });
  });

  test.each([
    ["objects", (a, b, c) => ({ a, b, c })],
    ["Maps", (...parts) => new Map(parts.entries())],
  ])("copies a few %s that share their parts, and names the repetition when they are too many", (_, join) => {
    const shared = (count) => range(count).reduce((last) => [last[1], last[2], join(...last)], [1, "b", null])[2];
    assert.deepEqual(copy(shared(14)), structuredClone(shared(14)));
    expect(() => put(shared(60))).toThrow(coded("ERR_TOO_LARGE", /repeats the same objects.*repetition/));
  });

  test("refuses a repeated part that lies too deep the second time", () => {
    const part = nested(600);
    const large = [new Uint8Array(5000), part];
    expect(() => put([large, range(600).reduce((inner) => [inner], large)])).toThrow("levels deep");
  });

  test("copies a repeated object twice, fills holes, and leaves out an array's named properties", () => {
    const twice = { n: 1 };
    const got = copy(Object.assign(Array(4), { 0: twice, 2: twice, name: "x" }));
    expect([got, got[0] === got[2]]).toStrictEqual([[twice, undefined, twice, undefined], false]);
  });

  const cycle = { children: [{}] };
  cycle.children[0].parent = cycle;
  const selfCaused = new Error("x");
  selfCaused.cause = selfCaused;
  const port = new MessageChannel().port1;
  port.close();
  const detached = new Uint8Array(8);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  const shrunk = new ArrayBuffer(8, { maxByteLength: 8 });
  const outOfBounds = [new Uint16Array(shrunk, 4, 2), new DataView(shrunk, 4)];
  shrunk.resize(2);
  test.each([
    [" is an out-of-bounds Uint16Array", outOfBounds[0]],
    [" is an out-of-bounds DataView", outOfBounds[1]],
    [" is an object of the class X509Certificate", new X509Certificate(rootCertificates[0])],
    [" is an object of the class BlockList", new BlockList()],
    [" is an object of the class SecretKeyObject", createSecretKey(Buffer.from("key"))],
    [".options.onDone is a function", { options: { onDone() {} } }],
    ['[1]["a b"] is a symbol', [0, { "a b": Symbol("s") }]],
    [".values()[1] is an object of the class Promise", new Set([0, Promise.resolve()])],
    [".keys()[0] is an object of the class WeakMap", new Map([[new WeakMap(), 1]])],
    [".values()[0] is an object of the class WeakRef", new Map([[1, new WeakRef(cycle)]])],
    [" is an object of the class SharedArrayBuffer", new SharedArrayBuffer(1)],
    [".cause is an object of the class URL", new Error("x", { cause: new URL("https://example.com") })],
    [" is an object of the class Blob", new Blob([])],
    [" is an object of the class TextEncoderStream", new TextEncoderStream()],
    [" is an object of the class MessagePort", port],
    [" is an object of the class Headers", new Headers()],
    [" is an object of the class AbortSignal", AbortSignal.abort()],
    [" is an object of the class Array Iterator", [].values()],
    [" is an object of the class Generator", (function* () {})()],
    [" is a proxied or detached Map", new Proxy(new Map(), {})],
    ["[0] is a proxied or detached Uint8Array", [detached]],
    [".children[0].parent refers to an object that contains it", cycle],
    [".cause refers to an object that contains it", selfCaused],
    [`${"[0]".repeat(8)}…${"[0]".repeat(7)} lies over 1000 levels deep`, nested(1001)],
  ])("refuses a value of which it says: %s", (problem, value) => {
    const { put, handle } = open();
    expect(() => put(value)).toThrow(coded("ERR_INVALID_ARGUMENT"));
    expect(() => put(value)).toThrow(`: ${root}${problem}`);
    expect(handle.size).toBe(0);
  });

  test("takes 1,000 levels of any container", () => {
    for (const wrap of [
      (a) => [a],
      (a) => ({ a }),
      (a) => new Set([a]),
      (a) => new Map([[0, a]]),
      (cause) => new Error("", { cause }),
    ]) {
      let depth = 0;
      for (let part = copy(nested(1000, wrap)); part !== 1; depth++)
        part = part.a ?? part.cause ?? [...part.values()][0];
      expect(depth).toBe(1000);
    }
  });

  test("finds a cycle beside much data without copying that again and again", () => {
    const heavy = { data: new Uint8Array(2 ** 23), list: [] };
    heavy.list.push({ heavy });
    expect(() => put(heavy)).toThrow(coded("ERR_INVALID_ARGUMENT", /list\[0\]\.heavy refers to/));
    expect(() => put(Array(2 ** 32 - 1))).toThrow(coded("ERR_TOO_LARGE", /raise maxBytes/));
  });

  test("lets a getter use the same handle, or throw", () => {
    const { put, get, handle } = open();
    const value = {
      before: "x".repeat(999),
      get during() {
        put({ inner: 1 });
        return [get(), handle.toArray().length < 2];
      },
      after: 2,
    };
    put(value);
    expect(get()).toEqual({ before: value.before, during: [{ inner: 1 }, true], after: 2 });
    expect(() => put(Object.defineProperty({}, "a", { enumerable: true, get: () => JSON.parse("{") }))).toThrow(
      SyntaxError,
    );
  });

  test("refuses a type in attach", () => {
    expect(() => open().attachAs("json")).toThrow(coded("ERR_INVALID_BUFFER", /no type/));
  });
}
