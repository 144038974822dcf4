// A user may extend our classes. What makes an instance for them, a factory or `clone`, makes one of their class.

type Class = abstract new (...args: never[]) => object;

/** Returns the class on which a static method of `Base` was called, or `Base` if it was called on none. */
export function classOf<C extends Class>(receiver: unknown, Base: C): C {
  return typeof receiver === "function" && receiver.prototype instanceof Base ? (receiver as C) : Base;
}

/**
 * Returns what `new Base(...args)` makes, but of the class of `original`. A subclass's constructor may need arguments, so
 * it is not run, and its fields are copied instead.
 */
export function twinOf<T extends object, A extends unknown[]>(
  original: T,
  Base: new (...args: A) => object,
  ...args: A
): T {
  if (original.constructor === Base) return new Base(...args) as T;
  const twin = Reflect.construct(Base, args, original.constructor);
  for (const key of Reflect.ownKeys(original)) {
    if (Object.hasOwn(twin, key)) continue;
    const field = Object.getOwnPropertyDescriptor(original, key) as PropertyDescriptor;
    Object.defineProperty(twin, key, { ...field, configurable: true, ...("value" in field && { writable: true }) });
  }
  return twin;
}
