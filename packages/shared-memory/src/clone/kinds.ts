/*
 * What kind of object something is, by its prototypes. `instanceof` knows only this realm's classes, and a test that
 * catches a method's TypeError takes microseconds, so a built-in class is known by having a native constructor of its name.
 */
import { ERROR_CLASSES } from "./format.js";

interface Kind {
  /** `"Object"` for a plain object or an instance of the user's class, else the name of the built-in or host's class. */
  readonly name: string;
  readonly isError: boolean;
}

const PLAIN: Kind = { name: "Object", isError: false };

let known: WeakMap<object, Kind> | undefined;

export function kindOf(value: object): Kind {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null) return PLAIN;
  known ??= new WeakMap();
  let kind = known.get(prototype);
  if (!kind) {
    kind = kindFrom(prototype);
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
  return { name: error ?? names[0] ?? "Object", isError: error !== undefined };
}

/** Returns the name of the class that `prototype` belongs to, unless that class is the user's. */
function hostNameOf(prototype: object): string | undefined {
  // Node writes classes such as URL in JavaScript, but gives each its tag as Web IDL says, which no class syntax does.
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag);
  if (typeof tag?.value === "string" && tag.configurable && !tag.writable) return tag.value;
  const type = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const isNative = typeof type === "function" && /\[native code\]\s*}\s*$/.test(Function.prototype.toString.call(type));
  return isNative && type.prototype === prototype ? type.name : undefined;
}
