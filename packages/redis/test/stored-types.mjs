// What stored-types.json holds: a queue of each class for each of these, with the items in this order. Never change it.
const POINT = { name: "point é", encode: ({ x, y }) => Uint8Array.of(x, y), decode: ([x, y]) => ({ x, y }) };

export const STORED_TYPES = [
  { name: "int32", type: "int32", items: [0, -1, 2 ** 31 - 1, -(2 ** 31)] },
  { name: "float64", type: "float64", items: [0.1, -0, NaN, -Infinity, 5e-324] },
  { name: "bigint64", type: "bigint64", items: [0n, -(2n ** 63n), 2n ** 63n - 1n] },
  { name: "string", type: "string", items: ["", "ascii", "é日本😀", "a\udc00", "\ufeffx", "x".repeat(70)] },
  { name: "bytes", type: "bytes", items: [Uint8Array.of(), Uint8Array.of(255, 0, 1)] },
  { name: "json", type: "json", items: [null, "é\ud800", { a: [1, { b: false }] }] },
  {
    name: "codec",
    type: POINT,
    items: [
      { x: 0, y: 255 },
      { x: 1, y: 2 },
    ],
  },
];
