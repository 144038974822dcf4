export const POINT = {
  name: "point",
  encode: ({ x, y }) => Uint8Array.of(x, y),
  decode: ([x, y]) => ({ x, y }),
};

const TEXTS = ["", "a", "\0", "é", "日本語", "😀", "\ud800", "a\udc00b", "\ufeffx", "ÿ", "\ufffd", "x".repeat(300)];

/** For each type, values at its edges, and values outside it. */
export const VALUE_TYPES = [
  { type: "int32", good: [0, -1, 1, -(2 ** 31), 2 ** 31 - 1], bad: [0.5, 2 ** 31, NaN, "1", 1n, null, undefined] },
  { type: "float64", good: [0, -1, 0.1, NaN, Infinity, -Infinity, 5e-324, 2 ** 53], bad: ["1", 1n, null, undefined] },
  { type: "bigint64", good: [0n, -1n, -(2n ** 63n), 2n ** 63n - 1n], bad: [2n ** 63n, -(2n ** 63n) - 1n, 1, "1"] },
  { type: "string", good: [...TEXTS, ...TEXTS.slice(1, -1).map((text) => text.repeat(60))], bad: [1, null, ["a"]] },
  {
    type: "bytes",
    good: [[], [0], [0, 0], [255, 0, 1], Array(700).fill(7)].map((bytes) => Uint8Array.from(bytes)),
    bad: [[1], "a", new ArrayBuffer(1), new Uint16Array(1), null],
  },
  { type: "json", good: [null, 0, "", false, [], { a: [1, { b: "é\ud800" }] }], bad: [undefined, 1n, () => {}] },
  { type: POINT, good: [{ x: 0, y: 255 }], bad: [] },
];
