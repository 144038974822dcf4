/** Returns `root`, and every instance of a class that it reaches through fields. */
function partsOf(root, parts = new Set()) {
  const isPart = typeof root === "object" && root !== null && !Array.isArray(root) && !ArrayBuffer.isView(root);
  if (!isPart || parts.has(root)) return parts;
  parts.add(root);
  for (const field of Object.values(root)) partsOf(field, parts);
  return parts;
}

function methodsOf(part) {
  const names = [];
  for (
    let owner = Object.getPrototypeOf(part);
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (typeof value === "function" && name !== "constructor" && !Object.hasOwn(part, name)) names.push(name);
  }
  return new Set(names);
}

/**
 * Runs `work`, and returns how many methods of `root` and its parts it called, plus the length of the longest array or
 * collection that one of them made. It names no field, so renaming one cannot blind it.
 */
export function effortOf(root, work) {
  const parts = partsOf(root);
  const wrapped = [...parts].flatMap((part) => [...methodsOf(part)].map((name) => [part, name]));
  let [calls, longest] = [0, 0];
  for (const [part, name] of wrapped) {
    const method = part[name];
    const value = function (...args) {
      calls++;
      const result = method.apply(this, args);
      const length = parts.has(result) ? 0 : (result?.size ?? result?.length);
      if (typeof length === "number") longest = Math.max(longest, length);
      return result;
    };
    Object.defineProperty(part, name, { value, configurable: true });
  }
  try {
    work();
  } finally {
    for (const [part, name] of wrapped) delete part[name];
  }
  return calls + longest;
}
