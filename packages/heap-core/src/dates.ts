/** Returns the time of a Date of any realm, whatever methods it overrides, or `NaN` for any other value. */
export function timeOf(value: unknown): number {
  try {
    return Date.prototype.getTime.call(value);
  } catch {
    // A proxy has no time of its own, but may forward the call.
    try {
      return value instanceof Date ? value.getTime() : NaN;
    } catch {
      return NaN;
    }
  }
}

/** Whether `value` is a valid Date and nothing more, so that a copy of it compares as it does. */
export function isPlainDate(value: unknown): value is Date {
  if (typeof (value as Date)?.getTime !== "function") return false;
  return timeOf(value) > -Infinity && !isOfSubclass(value as Date) && Object.keys(value as Date).length === 0;
}

/**
 * Each realm has a `Date.prototype` of its own, so this counts prototypes instead of comparing them. A plain Date has two,
 * `Date.prototype` and `Object.prototype`, and an instance of a subclass has a third.
 */
function isOfSubclass(date: Date): boolean {
  const { getPrototypeOf } = Object;
  return getPrototypeOf(getPrototypeOf(getPrototypeOf(date))) !== null;
}

/** Returns `date` while it still shows `time`, and after it has been edited, a new Date that does. */
export function dateAt<D>(date: D, time: number): D {
  return (timeOf(date) === time ? date : new Date(time)) as D;
}
