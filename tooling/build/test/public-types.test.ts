import ts from "typescript";
import { expect, test } from "vitest";
import { publicTypes } from "../src/public-types";

/** Returns the public types of a package whose index exports `names` from `source`, on one line. */
function typesOf(names, source, importable = {}) {
  const files = {
    "/index.d.ts": `/** The module. */\nexport { ${names} } from "./source";`,
    "/source.d.ts": source,
    "/lib.d.ts": '/// <reference no-default-lib="true"/>\ninterface Iterable<T> {}',
  };
  const host = {
    ...ts.createCompilerHost({}),
    getDefaultLibFileName: () => "/lib.d.ts",
    fileExists: (name) => name in files,
    getSourceFile: (name, target) => ts.createSourceFile(name, files[name], target),
  };
  const program = ts.createProgram(["/index.d.ts"], { types: [] }, host);
  const types = publicTypes(program, "/index.d.ts", new Map(Object.entries(importable)));
  expect(types).toMatch(/^\/\*\* The module/);
  return types.replace(/^.*\n/, "").replace(/\s+/g, " ").trim();
}

test("a class gets what it inherits from unexported ones, with their type arguments and comments", () => {
  const source = `
    declare abstract class Root<A, B = A[]> implements Iterable<A> {
      /** All of it. */
      abstract all(): B;
    }
    declare class Base<T> extends Root<[T]> { constructor(hidden: number); static of(): void; one(): T; }
    export declare class Queue<I> extends Base<I | null> {}`;
  expect(typesOf("Queue", source)).toBe(
    "export declare class Queue<I> implements Iterable<[I | null]> { static of(): void; one(): I | null; /** All of it. */ all(): [I | null][]; }",
  );
});

test("an override replaces every inherited overload, and takes its comment if it has none", () => {
  const source = `
    declare class Base {
      /** Adds. */
      add(a: string): void;
      add(a: number): void;
    }
    export declare class Queue extends Base { add(a: boolean): void; add(a: null): void; }`;
  expect(typesOf("Queue", source)).toBe(
    "export declare class Queue { /** Adds. */ add(a: boolean): void; /** Adds. */ add(a: null): void; }",
  );
});

test("what is not public is a bare private name, and what is internal is gone", () => {
  const source = `
    interface Hidden {}
    export declare class Queue {
      protected constructor(parts: Hidden);
      protected parts: Hidden;
      /** @internal */
      repair(): Hidden;
    }`;
  expect(typesOf("Queue", source)).toBe("export declare class Queue { private constructor(); private parts; }");
});

test("an interface keeps an exported ancestor, and takes in an unexported one", () => {
  const source = `
    export interface Shown { a: 1; }
    interface Hidden { b: 2; }
    export interface Options extends Shown, Hidden { c: 3; }`;
  expect(typesOf("Options, Shown", source)).toContain("export interface Options extends Shown { c: 3; b: 2; }");
});

test("a sibling's names are imported, and only those that are used", () => {
  const source = `
    export type Order = "min";
    export type Unused = 1;
    export interface Rate {}
    export declare class Limiter {}
    export declare function sort(order: Order): void;`;
  expect(typesOf("sort, Rate, Limiter", source, { Order: "a", Unused: "a", Rate: "b", Limiter: "b" })).toBe(
    'import { Limiter } from "b"; import { Order } from "a"; import { Rate } from "b"; ' +
      "export declare function sort(order: Order): void; export type { Rate }; export { Limiter };",
  );
});

test.each([
  "export declare function thing(): Hidden;",
  "export type thing = Hidden[];",
  "declare class Base<T> { get(): T; } export declare class thing extends Base<Hidden[]> {}",
])("the build fails on a name that a user cannot import: %s", (source) => {
  expect(() => typesOf("thing", `interface Hidden {} ${source} export {};`)).toThrow("the public types use Hidden");
});
