import { Limiter } from "@heapworks/limiter";
import { checkLimiterModel } from "@heapworks/testing/limiter-model";
import { range } from "@heapworks/testing/random";
import { afterEach, beforeEach, test, vi } from "vitest";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test.each(range(100))("no limit is exceeded, no place is lost, and nothing is left (seed %d)", (seed) =>
  checkLimiterModel(seed, Limiter),
);
