import { copyWords, type Encoder, sizedWords, unmix } from "@heapworks/concurrent-core";
import { RENEW_WORDS, type ShardLocks } from "./shard-locks.js";

/** A table's words, and where in them the slots end and the records start. */
export interface Cells {
  readonly words: Int32Array;
  readonly end: number;
}

/** The keys or the values of a table: where in a slot they are, and how they get to and from the staging area. */
export class Column<T> {
  readonly encoder: Encoder<T>;
  /** Whether the slot points to a record. */
  readonly sized: boolean;
  /** Where in the slot it starts, and its words there. */
  readonly offset: number;
  readonly width: number;
  private readonly locks: ShardLocks;

  constructor(encoder: Encoder<T>, locks: ShardLocks, offset: number, width: number = encoder.fixedWords || 1) {
    this.encoder = encoder;
    this.sized = encoder.fixedWords === 0;
    this.offset = offset;
    this.width = width;
    this.locks = locks;
  }

  /** The words of the record that the staged value needs. */
  get stagedWords(): number {
    return this.sized ? sizedWords(this.encoder.words[0]) : 0;
  }

  /** Returns where the stored form of a slot's value starts. */
  placeIn(cells: Cells, slot: number): number {
    return this.sized ? cells.end + cells.words[slot + this.offset] : slot + this.offset;
  }

  recordWords(cells: Cells, slot: number): number {
    return this.sized ? sizedWords(cells.words[this.placeIn(cells, slot)]) : 0;
  }

  /** Whether a slot's value has the stored form that is at `from` in `other`. */
  holds(cells: Cells, slot: number, other: Int32Array, from = 0): boolean {
    const place = this.placeIn(cells, slot);
    const count = this.recordWords(cells, slot) || this.width;
    for (let i = 0; i < count; i++) {
      if (cells.words[place + i] !== other[from + i]) return false;
      this.locks.worked(1);
    }
    return true;
  }

  /** Stages a slot's value. */
  load(cells: Cells, slot: number): void {
    const { encoder } = this;
    const { words } = cells;
    const place = this.placeIn(cells, slot);
    const count = this.recordWords(cells, slot);
    if (count > RENEW_WORDS) {
      encoder.reserve(words[place]);
      this.copyLong(encoder.words, 0, words, place, count);
    } else encoder.load(words, place);
  }

  /** Writes the staged value into a slot, with its record at `record` if it needs one. */
  store(cells: Cells, slot: number, record: number): void {
    this.storeAt(cells.words, this.sized ? record : slot + this.offset);
    if (this.sized) cells.words[slot + this.offset] = record - cells.end;
  }

  storeAt(words: Int32Array, place: number): void {
    const count = this.stagedWords;
    if (count > RENEW_WORDS) this.copyLong(words, place, this.encoder.words, 0, count);
    else this.encoder.store(words, place);
  }

  private copyLong(target: Int32Array, to: number, source: Int32Array, from: number, count: number): void {
    this.locks.inPieces(0, count, (start, end) => copyWords(target, to + start, source, from + start, end - start));
  }
}

/** The hash of a one-word key is one-to-one, so such a key takes no room: its tag stands for it. */
export class KeyColumn<K> extends Column<K> {
  /** Changes whenever a key is staged. */
  stagings = 0;
  private readonly seed: number;

  constructor(encoder: Encoder<K>, locks: ShardLocks, seed: number) {
    super(encoder, locks, 1, encoder.fixedWords === 1 ? 0 : undefined);
    this.seed = seed;
  }

  /** Stages `key`, and returns its hash. */
  stage(call: string, key: K): number {
    this.restaged();
    return this.encoder.encodeKey(call, key, this.seed);
  }

  /** Stages a key whose stored form is in private words. */
  restore(saved: Int32Array, at = 0): void {
    this.restaged();
    this.encoder.load(saved, at);
  }

  loadKey(cells: Cells, slot: number, shard: number): void {
    this.restaged();
    if (this.width > 0) this.load(cells, slot);
    else this.encoder.words[0] = unmix(hashOf(cells.words[slot], shard)) ^ this.seed;
  }

  private restaged(): void {
    this.stagings = (this.stagings + 1) & 0xfffffff;
  }
}

/** A tag has lost the lowest bit of its hash, which is also the lowest of its shard. */
export function hashOf(tag: number, shard: number): number {
  return (tag & ~1) | (shard & 1);
}
