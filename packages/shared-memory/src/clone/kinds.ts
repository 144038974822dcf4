/*
 * What kind of object something is, by its prototypes. `instanceof` knows only this realm's classes, and a test that
 * catches a method's TypeError takes microseconds, so a built-in class is known by having a native constructor of its name.
 */
import { globalClass } from "./built-ins.js";
import { ERROR_CLASSES } from "./format.js";

interface Kind {
  /** `"Object"` for a plain object or an instance of the user's class, else the name of the built-in or host's class. */
  readonly name: string;
  readonly isError: boolean;
}

const PLAIN: Kind = { name: "Object", isError: false };

/** What the classes of `hasHiddenState` extend on Node 20. Their own names say more. */
const NODE_20_BASE = "JSTransferable";

let known: WeakMap<object, Kind> | undefined;

export function kindOf(value: object): Kind {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null) return PLAIN;
  known ??= new WeakMap();
  let kind = known.get(prototype);
  if (!kind) {
    kind = kindFrom(prototype);
    if (["Object", NODE_20_BASE].includes(kind.name) && hasHiddenState(value))
      kind = { name: value.constructor.name, isError: false };
    known.set(prototype, kind);
  }
  return kind;
}

function kindFrom(first: object): Kind {
  const names: string[] = [];
  for (let prototype = first; prototype !== null; prototype = Object.getPrototypeOf(prototype)) {
    const name = hostNameOf(prototype);
    if (name !== undefined) names.push(name);
  }
  // A host's own errors, such as DOMException, inherit from a built-in one.
  const error = names.find((name) => ERROR_CLASSES.includes(name));
  if (error !== undefined) return { name: error, isError: true };
  // Users extend EventTarget for its methods, and it has no state worth copying.
  return names[0] === "EventTarget" && hostNameOf(first) === undefined
    ? PLAIN
    : { name: names[0] ?? "Object", isError: false };
}

/**
 * Node has classes that look just like a user's, such as X509Certificate, and keep their state out of sight. An instance
 * with no fields is cheap to give to `structuredClone`, which knows them, and makes no plain object of one.
 */
function hasHiddenState(value: object): boolean {
  try {
    if (Object.keys(value).length > 0) return false;
    return Object.getPrototypeOf(Object.getPrototypeOf(structuredClone(value))) !== null;
  } catch {
    // It is a proxy, or the host has no such function.
    return false;
  }
}

/** Returns the name of the class that `prototype` belongs to, unless that class is the user's. */
function hostNameOf(prototype: object): string | undefined {
  const type = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const hasClass = typeof type === "function" && type.prototype === prototype;
  const isHosts = hasClass && isHostClass(type);
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag);
  if (typeof tag?.value === "string" && tag.configurable && !tag.writable) {
    // Node writes classes such as Headers in JavaScript, but as Web IDL says: tagged, global, with enumerable members.
    const isWebClass = tag.value in globalThis && Object.keys(prototype).length > 0;
    if (!hasClass || isHosts || isWebClass) return tag.value;
  }
  // The class of `process.env` is native, and has no name.
  return (isHosts && type.name) || undefined;
}

/** A host's globals are not enumerable, unlike those that a program assigns. */
function isHostClass(type: { name: string }): boolean {
  if (/\[native code\]\s*}\s*$/.test(Function.prototype.toString.call(type))) return true;
  return (
    Object.getOwnPropertyDescriptor(globalThis, type.name)?.enumerable === false && globalClass(type.name) === type
  );
}
