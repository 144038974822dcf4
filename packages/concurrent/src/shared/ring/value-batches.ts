// Moves many encoded values in and out of a SharedQueue's cells, and lists them.
import { type Blocked, copyWords, type Encoder, NOT_YET, sizedWords } from "@heapworks/concurrent-core";
import { persist } from "@heapworks/shared-memory/internal";
import type { ENDED } from "../../taken.js";
import { BLOCK } from "../store/item-cells.js";
import { ONE_TICKET, ticketsBetween } from "../tickets/ticket-numbers.js";
import { Batch } from "./batch.js";
import type { CellRing } from "./cell-ring.js";

export class ValueBatches<T> {
  private readonly ring: CellRing<T>;
  private readonly encoder: Encoder<T>;
  /** It is taken for the length of a call, since a getter or a codec may come back here. */
  private spare: Batch | undefined = undefined;

  constructor(ring: CellRing<T>, encoder: Encoder<T>) {
    this.ring = ring;
    this.encoder = encoder;
  }

  /** Adds as many of `items` as fit, as neighbours, and returns how many. */
  put(call: string, items: ArrayLike<T>): number {
    const { cells, parts } = this.ring;
    const wanted = Math.min(items.length, parts.claims.readRoom(call));
    const batch = this.takeBatch();
    let count = 0;
    try {
      for (let i = 0; i < wanted && this.append(call, items[i], batch); ) i++;
      if (batch.starts.length > 0) count = parts.claims.claim(call, batch.starts.length);
      for (let i = 0; i < count; i++) this.fill((parts.claims.first + i * ONE_TICKET) | 0, batch, i);
      if (count > 0) parts.claims.publish(count);
      return count;
    } finally {
      const { words, starts } = batch;
      for (let i = count; i < starts.length; i++)
        if (this.countAt(words[starts[i]]) > cells.stride) cells.store.release(words[starts[i] + BLOCK]);
      this.spare = batch.recycled();
    }
  }

  /** Removes and returns from 1 to `max` items. */
  take(call: string, max: number): T[] | Blocked | typeof ENDED {
    const { ring } = this;
    for (;;) {
      ring.head = ring.parts.tickets.head();
      const ready = ring.ready(call);
      if (ready !== true) return ready;
      const batch = this.takeBatch();
      try {
        this.copy(ring.head, ring.countReady(ring.head, max), batch);
        const items = this.encoder.mayRefuse ? this.decodeThenRemove(call, batch) : this.removeThenDecode(call, batch);
        if (items.length > 0) return items;
      } finally {
        this.spare = batch.recycled();
      }
    }
  }

  /** Returns up to `max` items and removes none. It stops at one in transit, and skips any that leave meanwhile. */
  read(call: string, max: number): T[] {
    const { ring } = this;
    const { tickets } = ring.parts;
    const tail = tickets.tail();
    const batch = new Batch();
    let whole: number[] = [];
    // Each turn copies a run of items, and goes on only if a void ticket ended it.
    for (let ticket = tickets.head(); ; ticket = (ticket + ONE_TICKET) | 0) {
      const count = ring.countReady(ticket, max - whole.length);
      const first = batch.starts.length;
      this.copy(ticket, count, batch);
      whole = whole.concat(batch.starts.slice(first + Math.max(ticketsBetween(ticket, tickets.headAfterReads()), 0)));
      ticket = (ticket + count * ONE_TICKET) | 0;
      if (ticketsBetween(ticket, tail) <= 0 || !tickets.isVoid(ticket))
        return whole.map((at) => this.encoder.decodeFrom(call, batch.words, at));
    }
  }

  private takeBatch(): Batch {
    const batch = this.spare ?? new Batch();
    this.spare = undefined;
    return batch;
  }

  /** Returns the words of a value whose first word is `length`. */
  private countAt(length: number): number {
    return this.encoder.fixedWords || sizedWords(length);
  }

  /** Adds what the item's cell will hold to the batch. Returns false if it is long, and the store has no room. */
  private append(call: string, item: T, batch: Batch): boolean {
    const { encoder } = this;
    const { cells } = this.ring;
    encoder.encode(call, item);
    const at = batch.add(cells.isStagedLong ? BLOCK + 1 : encoder.wordCount);
    if (!cells.isStagedLong) {
      encoder.store(batch.words, at);
      return true;
    }
    // The entry counts only once it has a block.
    batch.starts.pop();
    const block = persist(() => cells.stow(call));
    if (block === NOT_YET) return false;
    batch.starts.push(at);
    batch.words[at] = encoder.words[0];
    batch.words[at + BLOCK] = block;
    return true;
  }

  private fill(ticket: number, { words, starts }: Batch, index: number): void {
    const { cells, parts } = this.ring;
    const at = starts[index];
    const cell = parts.tickets.cellOf(ticket);
    const count = this.countAt(words[at]);
    if (count > cells.stride) cells.point(cell, ticket, words[at], words[at + BLOCK]);
    else copyWords(cells.words, cell * cells.stride, words, at, count);
  }

  /** Copies `count` items from `ticket` on. Those that leave meanwhile may be torn. */
  private copy(ticket: number, count: number, batch: Batch): void {
    const { cells, parts } = this.ring;
    const { starts } = batch;
    const first = starts.length;
    // The lengths are read first, so that the waits for all these cache lines overlap.
    for (let i = 0; i < count; i++) {
      const own = ticket + i * ONE_TICKET;
      let length = cells.lengthAt(parts.tickets.cellOf(own));
      // Long items that have left could add up to far more than the store ever held.
      if (this.countAt(length) > cells.stride && ticketsBetween(own, parts.tickets.head()) > 0) length = 0;
      const at = batch.add(this.countAt(length));
      batch.words[at] = length;
    }
    const { words } = batch;
    for (let i = 0; i < count; i++) {
      const at = starts[first + i];
      cells.copy(parts.tickets.cellOf(ticket + i * ONE_TICKET), words, at, this.countAt(words[at]));
    }
  }

  /** Consumers then decode their batches side by side. It returns nothing if another was first. */
  private removeThenDecode(call: string, batch: Batch): T[] {
    const { starts } = batch;
    const items: T[] = [];
    if (this.ring.advance(starts.length))
      for (let i = 0; i < starts.length; i++) items.push(this.encoder.decodeFrom(call, batch.words, starts[i]));
    return items;
  }

  /** Takes items up to the first that a codec refuses. If that is the very first, it is removed, as a single one is. */
  private decodeThenRemove(call: string, batch: Batch): T[] {
    const { ring } = this;
    const { head } = ring;
    const items: T[] = [];
    const remove = (count: number): boolean => {
      // Where it began, though a codec may have used this handle since.
      ring.head = head;
      return ring.advance(count);
    };
    if (ring.parts.tickets.headAfterReads() !== head) return items;
    try {
      for (const at of batch.starts) items.push(this.encoder.decodeFrom(call, batch.words, at));
    } catch (error) {
      if (items.length === 0 && remove(1)) throw error;
    }
    return remove(items.length) ? items : [];
  }
}
