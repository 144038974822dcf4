// Moves many numbers between an array and the cells of a SharedQueue, which are a typed array of them.
import { refuse } from "@heapworks/checks";
import type { Blocked, NumberEncoder } from "@heapworks/concurrent-core";
import type { ENDED } from "../../taken.js";
import type { CellRing } from "./cell-ring.js";

type Numbers = Int32Array | Float64Array;

/** Up to this many numbers, a loop copies sooner than a view can be made. */
const SHORT_COPY = 48;

export class NumberBatches {
  private readonly ring: CellRing<unknown>;
  private readonly encoder: NumberEncoder;
  private readonly numbers: Numbers;
  /** Where a batch is checked before it claims anything. */
  private batch: Numbers | undefined = undefined;
  private blank: number[] = [];

  constructor(ring: CellRing<unknown>, encoder: NumberEncoder) {
    this.ring = ring;
    this.encoder = encoder;
    this.numbers = encoder.viewOf(ring.cells.words);
  }

  /** Adds as many of `items` as fit, as neighbours, and returns how many. */
  put(call: string, items: ArrayLike<number>): number {
    // An array of the cells' own type needs no check, and runs no getter.
    if (items.length > 0 && items.constructor === this.numbers.constructor && ArrayBuffer.isView(items))
      return this.putChecked(call, items as ArrayBufferView as Numbers);
    const wanted = Math.min(items.length, this.ring.parts.claims.readRoom(call));
    return wanted === 0 ? 0 : this.putChecked(call, this.checked(call, items, wanted));
  }

  /** Removes and returns from 1 to `max` items. */
  take(call: string, max: number): number[] | Blocked | typeof ENDED {
    const { ring } = this;
    for (;;) {
      const ready = ring.ready(call);
      if (ready !== true) return ready;
      const items = this.read(ring.countReady(ring.head, max));
      if (ring.advance(items.length) && items.length > 0) return items;
    }
  }

  /** Moves from 1 to `max` numbers to the start of `target`, and returns how many. */
  takeInto(call: string, target: Numbers, max: number): number | Blocked | typeof ENDED {
    const { ring, numbers } = this;
    const mask = numbers.length - 1;
    for (;;) {
      const ready = ring.ready(call);
      if (ready !== true) return ready;
      const count = ring.countReady(ring.head, max);
      const first = ring.parts.tickets.cellOf(ring.head);
      if (count > SHORT_COPY && first + count <= numbers.length) target.set(numbers.subarray(first, first + count));
      else for (let i = 0; i < count; i++) target[i] = numbers[(first + i) & mask];
      if (ring.advance(count) && count > 0) return count;
    }
  }

  /** Refuses an array that cannot hold every item exactly. */
  checkTarget(call: string, target: Numbers): void {
    const type = this.numbers[Symbol.toStringTag];
    // A tag, unlike instanceof, holds across realms.
    const given = ArrayBuffer.isView(target) && target[Symbol.toStringTag];
    if (given === type || given === "Float64Array") return;
    refuse(call, "target", type === "Int32Array" ? "an Int32Array or a Float64Array" : "a Float64Array", target);
  }

  /** Returns a typed copy of the first `count` items. */
  private checked(call: string, items: ArrayLike<number>, count: number): Numbers {
    const { encoder } = this;
    // It is taken for the length of the call, since reading `items` may run a getter that comes back here.
    const batch =
      this.batch && this.batch.length >= count
        ? this.batch
        : encoder.viewOf(new Int32Array(count * encoder.fixedWords));
    this.batch = undefined;
    for (let i = 0; i < count; i++) {
      const item = items[i];
      encoder.check(call, item);
      batch[i] = item;
    }
    this.batch = batch;
    return batch.subarray(0, count);
  }

  private putChecked(call: string, batch: Numbers): number {
    const { numbers } = this;
    const { tickets, claims } = this.ring.parts;
    const count = claims.claim(call, batch.length);
    if (count === 0) return 0;
    const cell = tickets.cellOf(claims.first);
    const mask = numbers.length - 1;
    if (count === batch.length && cell + count <= numbers.length) numbers.set(batch, cell);
    else for (let i = 0; i < count; i++) numbers[(cell + i) & mask] = batch[i];
    claims.publish(count);
    return count;
  }

  private read(count: number): number[] {
    const { ring, numbers } = this;
    // Copying an array that already holds such numbers is much quicker than making one and changing its kind.
    // The fraction makes it an array of floats.
    if (this.blank.length < count)
      this.blank = Array.from({ length: count }, () => (this.encoder.fixedWords === 1 ? 0 : 0.5));
    const items = this.blank.slice(0, count);
    const first = ring.parts.tickets.cellOf(ring.head);
    const mask = numbers.length - 1;
    for (let i = 0; i < count; i++) items[i] = numbers[(first + i) & mask];
    return items;
  }
}
