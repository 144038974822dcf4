// Body: one uint64, the number of calls so far. It cannot wrap within centuries.

import { checkOptions, checkRange } from "@heapworks/checks";
import { checkGlobal } from "@heapworks/concurrent-core";
import { attachRegion, createRegion, type Region } from "../header.js";
import { Primitive } from "../primitive.js";

/** Options of {@link CyclicCounter.create}. */
export interface CyclicCounterOptions {
  /** The first value: a safe integer. */
  min: number;
  /** The last value before it starts again: a safe integer from `min`. */
  max: number;
}

/**
 * Counts from `min` to `max` and round again, with no skip or repeat among any number of threads. It never waits.
 *
 * @example
 * ```ts
 * import { CyclicCounter } from "@heapworks/shared-memory";
 *
 * const server = CyclicCounter.create({ min: 1, max: 2 });
 * console.log(server.next(), server.next(), server.next()); // 1 2 1
 * ```
 */
export class CyclicCounter extends Primitive {
  private readonly calls: BigUint64Array;
  private readonly min: bigint;
  private readonly span: bigint;

  private constructor(region: Region<CyclicCounterOptions>) {
    super("CyclicCounter", region);
    const { buffer, start, settings } = region;
    checkGlobal("CyclicCounter", "BigInt64Array", "use a newer engine");
    this.calls = new BigUint64Array(buffer, start, 1);
    this.min = BigInt(settings.min);
    this.span = BigInt(settings.max) - this.min + 1n;
  }

  /**
   * Makes a counter in a new buffer. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_UNSUPPORTED` without shared memory.
   */
  static create(options: CyclicCounterOptions): CyclicCounter {
    const call = "CyclicCounter.create";
    checkOptions(call, options, ["min", "max"]);
    const { min, max } = options;
    checkRange(call, min, max);
    return new CyclicCounter(createRegion("CyclicCounter", { min, max }, 8));
  }

  /**
   * Makes another handle on a counter's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): CyclicCounter {
    return new CyclicCounter(attachRegion("CyclicCounter", buffer));
  }

  /** Returns the next value. O(1). */
  next(): number {
    return Number(this.min + (Atomics.add(this.calls, 0, 1n) % this.span));
  }
}
