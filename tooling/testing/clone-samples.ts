// Values for a collection with no type. These travel to browsers as source text, so each may use only globals.

/** Returns one value of every kind that `structuredClone` and we must copy alike. */
export function cloneSamples() {
  const texts = ["", "a", "\0", "é", "ÿ", "Ā", "日本語", "😀", "\ud800", "a\udc00b", "\ufeffx", "\x80\x9f"];
  const views = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  return [
    ...[undefined, null, true, false, 0, -0, 1, -1, 2 ** 27, -(2 ** 27), 2 ** 27 - 1, 2 ** 53, 0.1, NaN, -Infinity],
    ...[0n, -1n, 2n ** 64n, -(7n ** 99n)],
    ...texts.flatMap((text) => [1, 8, 9, 13, 24, 25, 5001].map((times) => text.repeat(times))),
    ...[[], [[]], [1, "a", [null]], {}, { b: 1, a: { 2: 0, 1: 0, "": [] } }, { 日本: 1, ["k".repeat(99)]: 2 }],
    JSON.parse('{ "__proto__": { "polluted": 1 }, "constructor": 2, "toString": 3, "hasOwnProperty": 4 }'),
    ...[new Date(0), new Date(1.7e12), new Date(NaN), /a\/\n日/gimsuy, /(?:)/],
    ...[
      new Map(),
      new Map([
        [{ a: [1] }, new Set([1, [2], "x"])],
        [[1, 2], [3]],
      ]),
      new Set(),
    ],
    ...[Object(1.5), Object("a"), Object(false), Object(3n)],
    ...[new ArrayBuffer(0), Uint8Array.of(1, 2, 3).buffer, new DataView(Uint8Array.of(1, 2).buffer)],
    ...[...views, Float32Array, Float64Array].map((View) => View.of(1, -2, 300.5)),
    ...[BigInt64Array.of(-1n), BigUint64Array.of(1n), new Uint8Array(70_001).fill(7)],
  ];
}

/** Describes a value in full, so that two can be compared as text, where there is no `expect`. */
export function describeValue(value) {
  const describe = (part) => {
    if (typeof part === "string") return JSON.stringify(part);
    if (Object(part) !== part) return Object.is(part, -0) ? "-0" : `${typeof part} ${part}`;
    const kind = Object.prototype.toString.call(part).slice(8, -1);
    let parts;
    if (kind === "Object") parts = Object.entries(part);
    else if (kind === "ArrayBuffer" || kind === "DataView") parts = [...new Uint8Array(part.buffer ?? part)];
    else if (kind === "RegExp") parts = [part.source, part.flags];
    else parts = Symbol.iterator in part ? [...part] : [part.valueOf()];
    return `${kind}(${parts.map(describe)})`;
  };
  return describe(value);
}
