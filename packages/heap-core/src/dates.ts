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
  const { getPrototypeOf, keys } = Object;
  return timeOf(value) > -Infinity && !getPrototypeOf(getPrototypeOf(getPrototypeOf(value))) && !keys(value as Date)[0];
}

/** Returns `date` while it still shows `time`, and after it has been edited, a new Date that does. */
export function dateAt<D>(date: D, time: number): D {
  return (timeOf(date) === time ? date : new Date(time)) as D;
}
