/*
 * Picking without replacement, as a race (Efraimidis and Spirakis, 2006): each item finishes after an exponentially
 * distributed time divided by its weight, and the order of finishing is the order of successive picks.
 */
import { logarithm } from "./logarithm.js";

/** Returns the exponentially distributed time for a draw. It is never less than the draw. */
export function timeOf(draw: number): number {
  return -logarithm(1 - draw);
}

/** Returns the logarithm of `time / weight`, which, unlike the quotient, is in range for every weight. */
export function finishOf(time: number, weight: number): number {
  return logarithm(time) - logarithm(weight);
}
