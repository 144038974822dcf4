// Body: one word, 1 once claimed.

import { attachRegion, createRegion, type Region, wordsOf } from "../header.js";
import { Primitive } from "../primitive.js";

/**
 * A gate that exactly one caller gets through, however many threads race for it. It never waits.
 *
 * @example
 * ```ts
 * import { Once } from "@heapworks/shared-memory";
 *
 * const firstError = Once.create();
 * console.log(firstError.tryClaim(), firstError.tryClaim()); // true false
 * ```
 */
export class Once extends Primitive {
  private readonly claimed: Int32Array;

  private constructor(region: Region<unknown>) {
    super("Once", region);
    this.claimed = wordsOf(region, 1);
  }

  /**
   * Makes an unclaimed gate in a new buffer. O(1).
   * @throws `ERR_UNSUPPORTED` without shared memory.
   */
  static create(): Once {
    return new Once(createRegion("Once", {}, 4));
  }

  /**
   * Makes another handle on a gate's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): Once {
    return new Once(attachRegion("Once", buffer));
  }

  /** Returns true to the first caller, and false to all others until {@link reset}. O(1). */
  tryClaim(): boolean {
    return Atomics.exchange(this.claimed, 0, 1) === 0;
  }

  /** Lets one more caller through. O(1). */
  reset(): void {
    Atomics.store(this.claimed, 0, 0);
  }
}
