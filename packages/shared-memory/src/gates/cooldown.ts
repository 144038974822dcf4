// Body: one int64, the Date.now() of the last claim plus 1, or 0 before the first.
// Date.now() is the one clock on which all threads agree: each has its own performance.now(), and those drift apart.

import { checkDelay, checkOptions } from "@heapworks/checks";
import { checkGlobal } from "@heapworks/concurrent-core";
import { attachRegion, createRegion, type Region } from "../header.js";
import { Primitive } from "../primitive.js";

/** Options of {@link Cooldown.create}. */
export interface CooldownOptions {
  /** The least time between two claims, in milliseconds. The clock counts whole ones. */
  ms: number;
}

/**
 * A gate that lets one caller through, and then nobody on any thread until a period has passed. It never waits.
 * If the system clock is set back, the present period starts again.
 *
 * @example
 * ```ts
 * import { Cooldown } from "@heapworks/shared-memory";
 *
 * const logging = Cooldown.create({ ms: 60_000 });
 * console.log(logging.tryClaim(), logging.tryClaim()); // true false
 * ```
 */
export class Cooldown extends Primitive {
  private readonly lastClaim: BigInt64Array;
  private readonly ms: number;

  private constructor(region: Region<CooldownOptions>) {
    super("Cooldown", region);
    const { buffer, start, settings } = region;
    checkGlobal("Cooldown", "BigInt64Array", "use a newer engine");
    this.lastClaim = new BigInt64Array(buffer, start, 1);
    this.ms = settings.ms;
  }

  /**
   * Makes an open gate in a new buffer. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_UNSUPPORTED` without shared memory.
   */
  static create(options: CooldownOptions): Cooldown {
    checkOptions("Cooldown.create", options, ["ms"]);
    const { ms } = options;
    checkDelay("Cooldown.create", "ms", ms);
    return new Cooldown(createRegion("Cooldown", { ms }, 8));
  }

  /**
   * Makes another handle on a gate's buffer. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer.
   */
  static attach(buffer: SharedArrayBuffer): Cooldown {
    return new Cooldown(attachRegion("Cooldown", buffer));
  }

  /** Returns true, and starts a new period, if the last one is over. O(1). */
  tryClaim(): boolean {
    const last = Atomics.load(this.lastClaim, 0);
    // The clock is read second, so it is behind the last claim only if it was set back.
    const now = Date.now() + 1;
    const elapsed = now - Number(last);
    const open = last === 0n || elapsed >= this.ms;
    return (open || elapsed < 0) && Atomics.compareExchange(this.lastClaim, 0, last, BigInt(now)) === last && open;
  }
}
