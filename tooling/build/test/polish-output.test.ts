import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { polishOutput } from "../src/polish-output";

test("a constant becomes const again, and a variable stays as it is", () => {
  const code =
    "var LIMIT = 4;\nvar used = 0;\nvar slab;\nvar text = `\nvar IN_TEXT = 1`;\nfunction f() { var INNER = 1; }";
  expect(polishOutput(code)).toBe(code.replace("var LIMIT", "const LIMIT"));
});

test("a class that refers to itself gets its own name, and no text changes", () => {
  const code = polishOutput('var Heap = class _Heap { static of() { return [new _Heap(), "_Heap"]; } }; Heap.of()');
  const [heap, text] = runInNewContext(code);
  expect([heap.constructor.name, text]).toEqual(["Heap", "_Heap"]);
});

test("what a bundler would keep is marked as pure, and means the same", () => {
  const code = polishOutput(`var BYTES = 2 ** 4 - 1;
    var Lock = class { [Symbol.for("key")]() { return BYTES; } };
    var List = class { [Symbol.iterator]() {} };
    [Lock.name, new Lock()[Symbol.for("key")]()]`);
  expect(Array.from(code.matchAll(/(\w+) = \/\* @__PURE__/g), ([, name]) => name)).toEqual(["BYTES", "Lock"]);
  expect([...runInNewContext(code)]).toEqual(["Lock", 15]);
});
