import { checkRegion, type Region } from "./header.js";
import { RECOVERY, type Recovery } from "./recovery/recovery.js";

/** What the locks, gates and counters share. Their state lives only in memory, so logs and JSON show none of it. */
export abstract class Primitive {
  /** The memory to send to another thread, for `attach`. O(1). */
  readonly buffer: SharedArrayBuffer;
  private readonly kind: string;

  protected constructor(kind: string, region: Region<unknown>) {
    this.buffer = checkRegion(kind, region).buffer;
    this.kind = kind;
  }

  /** @internal A gate or a counter changes atomically, and so needs no repair. */
  [RECOVERY](): Recovery {
    return { owners: () => [], repair: () => true };
  }

  /** @internal */
  toJSON(): object {
    return {};
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.kind} {}`;
  }
}
