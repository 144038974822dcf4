import { checkCount, checkOptions, refuse } from "@heapworks/checks";
import { checkTimerOption } from "@heapworks/concurrent-core";

/** A limit on the jobs that start in any `ms` milliseconds: on their `count`, or on the sum of their `weight`. */
export type Rate =
  | {
      /** The most jobs that start in one window: an integer from 1. */
      readonly count: number;
      /** A rate has a count or a weight, never both. */
      readonly weight?: undefined;
      /** The length of the sliding window. */
      readonly ms: number;
    }
  | {
      /** The most that the weights of the jobs that start in one window add up to: a finite number above 0. */
      readonly weight: number;
      /** A rate has a count or a weight, never both. */
      readonly count?: undefined;
      /** The length of the sliding window. */
      readonly ms: number;
    };

type Rates = Rate | readonly Rate[] | undefined;

/** Checks a `rate` option, and returns a frozen copy of it. */
export function checkRates(rates: Rates): Rates {
  if (rates === undefined) return undefined;
  return Array.isArray(rates) ? Object.freeze(Array.from(rates, checkRate)) : checkRate(rates as Rate);
}

function checkRate(rate: Rate): Rate {
  if (Object(rate) !== rate) refuse("Limiter", "rate", "{ count, ms }, { weight, ms } or an array of those", rate);
  checkOptions("Limiter", rate, ["count", "weight", "ms"]);
  const { count, weight, ms } = rate;
  checkPositive("rate.ms", ms);
  checkTimerOption("Limiter", "rate", ms);
  if (weight === undefined)
    return Object.freeze({ count: checkCount("Limiter", "rate.count", count, 1, Infinity), ms });
  if (count !== undefined) refuse("Limiter", "rate.count, beside rate.weight,", "in a second rate, in an array", count);
  checkPositive("rate.weight", weight);
  return Object.freeze({ weight, ms });
}

function checkPositive(name: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) refuse("Limiter", name, "a finite number above 0", value);
}

/** Returns the weight of a job, if it is one. */
export function checkWeight(call: string, weight: number): number {
  if (!(Number.isFinite(weight) && weight >= 0))
    refuse(call, "weight", "a finite number from 0", weight, "ERR_INVALID_WEIGHT");
  return weight;
}
