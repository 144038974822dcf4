/*
 * The cells of a shared queue. A cell is `stride` words, and holds a short item in its stored form. For a long one it
 * holds the item's length, which shows that it is long, and its block in the store.
 */
import { type Blocked, copyWords, type Encoder, hashWords, NOT_YET, sizedWords } from "@heapworks/concurrent-core";
import type { Settings } from "../settings.js";
import type { QueueParts } from "../tickets/queue-parts.js";
import type { IsQueued } from "./area.js";
import { type IsStillThere, KeptJob, KeptJobs } from "./kept-jobs.js";
import { HEADER_WORDS, NO_BLOCK } from "./runs.js";
import { Store } from "./store.js";

/** Where in the cell of a long item its block is. */
export const BLOCK = 1;
export const LEAST_STRIDE = 2;

export class ItemCells<T> {
  readonly words: Int32Array;
  readonly stride: number;
  readonly store: Store;
  readonly jobs: KeptJobs;
  /** Whether items vary in size, so that some may be long. */
  readonly isSized: boolean;
  private readonly encoder: Encoder<T>;
  private readonly parts: QueueParts;

  constructor(
    views: Record<"cells" | "store", Int32Array>,
    parts: QueueParts,
    settings: Settings,
    encoder: Encoder<T>,
    isQueued: IsQueued,
  ) {
    this.words = views.cells;
    this.stride = settings.stride;
    this.store = new Store(views.store, parts, settings, isQueued);
    this.jobs = new KeptJobs(this.store, parts, settings);
    this.encoder = encoder;
    this.parts = parts;
    this.isSized = encoder.fixedWords === 0;
  }

  /** Whether the staged item is too long for a cell. */
  get isStagedLong(): boolean {
    return this.isSized && this.isLong(this.encoder.words[0]);
  }

  /** Whether an item of `count` words is long, and sure to find no room. It throws if the queue has closed. */
  isHopeless(call: string, count: number): boolean {
    return count > this.stride && (this.parts.claims.readRoom(call) === 0 || !this.store.hasRoomFor(call, count));
  }

  /** Hears that the enqueue of an item of `count` words goes on waiting. It throws if that seems to be for ever. */
  keepWaiting(call: string, count: number, mayItemLeaveLater: boolean): void {
    const { room } = this.store;
    const lacksBytes = count > this.stride && this.store.reserveFor(count);
    if (mayItemLeaveLater) return;
    this.jobs.budget.checkCanGoOn(call, (keptWords) => lacksBytes && room.fits(count, -keptWords));
  }

  /** Copies the staged long item into the store, and returns its block, which must then be given to `fill` or released. */
  stow(call: string): number | Blocked {
    const { encoder, parts } = this;
    if (!parts.claims.hasRoom(call)) return NOT_YET;
    const block = this.store.addItem(call, encoder.words, encoder.wordCount);
    // This throws if the queue has closed.
    if (block === NOT_YET) parts.claims.readRoom(call);
    return block;
  }

  /** Stows the staged long item and calls `put` with its block, which is given back unless that returns true. */
  withStowed(call: string, put: (block: number) => true | Blocked): true | Blocked {
    const block = this.stow(call);
    if (typeof block !== "number") return block;
    let outcome: true | Blocked = NOT_YET;
    try {
      outcome = put(block);
      return outcome;
    } finally {
      if (outcome !== true) this.store.release(block);
    }
  }

  /** Fills the cell of a claimed ticket with the staged item, which is in `block` if it is long. */
  fill(cell: number, ticket: number, block: number): void {
    if (block === NO_BLOCK) this.encoder.store(this.words, cell * this.stride);
    else this.point(cell, ticket, this.encoder.words[0], block);
  }

  /** Fills the cell of a claimed ticket with a long item of `length` bytes. */
  point(cell: number, ticket: number, length: number, block: number): void {
    this.words[cell * this.stride] = length;
    this.words[cell * this.stride + BLOCK] = block;
    this.store.assign(block, ticket, cell);
  }

  /** Stages the item in a cell. If it leaves meanwhile, what is staged must not be decoded. */
  load(cell: number): void {
    const { words, encoder } = this;
    const at = cell * this.stride;
    const length = words[at];
    if (this.isSized && this.isLong(length)) this.loadBlock(words[at + BLOCK], length);
    else encoder.load(words, at, length);
  }

  /** The length in bytes of the item in a cell, if its type's size varies. */
  lengthAt(cell: number): number {
    return this.words[cell * this.stride];
  }

  isLongAt(cell: number): boolean {
    return this.countAt(cell) > this.stride;
  }

  /** The words of the store that the item in a cell takes. Read it before the item leaves, for `Store.itemsLeft`. */
  storeWordsAt(cell: number): number {
    const count = this.countAt(cell);
    return count > this.stride ? this.store.memory.wordsOf(this.words[cell * this.stride + BLOCK], count) : 0;
  }

  /** Copies the stored form of the item in a cell, which has `count` words, with the same care as `load`. */
  copy(cell: number, target: Int32Array, to: number, count: number): void {
    const at = cell * this.stride;
    if (count <= this.stride) copyWords(target, to, this.words, at, count);
    else this.store.memory.read(this.words[at + BLOCK], target.subarray(to), count);
  }

  // These three are for items that cannot leave meanwhile.

  hashAt(cell: number, seed: number): number {
    const count = this.countAt(cell);
    if (count <= this.stride) return hashWords(this.words, cell * this.stride, count, seed);
    return hashWords(this.copyOf(cell), 0, count, seed);
  }

  areSame(a: number, b: number): boolean {
    const { words, stride } = this;
    const count = this.countAt(a);
    if (count !== this.countAt(b)) return false;
    return count <= stride
      ? areEqual(words, a * stride, words, b * stride, count)
      : areEqual(this.copyOf(a), 0, this.copyOf(b), 0, count);
  }

  holdsStaged(cell: number): boolean {
    const { encoder } = this;
    return this.countAt(cell) <= this.stride
      ? encoder.matches(this.words, cell * this.stride)
      : encoder.matches(this.copyOf(cell), 0);
  }

  /** Keeps the item that `load` has staged from this cell, for `onLost`. Returns NO_BLOCK if it has left. */
  keep(call: string, cell: number, priority: number, isStillThere: IsStillThere): number | Blocked {
    const { encoder, jobs } = this;
    return this.isStagedLong
      ? jobs.keepBlock(call, this.words[cell * this.stride + BLOCK], priority, isStillThere)
      : jobs.keepCopy(call, encoder.words, encoder.wordCount, priority, isStillThere);
  }

  /** Decodes the staged item, which has left the queue and is kept in `block`. */
  jobOf(call: string, block: number): KeptJob<T> {
    try {
      return new KeptJob(this.encoder.decode(call), block);
    } catch (error) {
      this.jobs.end(block);
      throw error;
    }
  }

  /** Stages the item of a job that this thread has pinned. */
  loadJob(block: number): void {
    const { words } = this.store.memory;
    if (this.isSized) this.loadBlock(block, words[block + HEADER_WORDS]);
    else this.encoder.load(words, block + HEADER_WORDS);
  }

  private isLong(length: number): boolean {
    return sizedWords(length) > this.stride;
  }

  private countAt(cell: number): number {
    return this.isSized ? sizedWords(this.lengthAt(cell)) : this.stride;
  }

  private copyOf(cell: number): Int32Array {
    const words = new Int32Array(this.countAt(cell));
    this.copy(cell, words, 0, words.length);
    return words;
  }

  private loadBlock(block: number, length: number): void {
    const { encoder } = this;
    encoder.reserve(length);
    this.store.memory.read(block, encoder.words, sizedWords(length));
    encoder.words[0] = length;
  }
}

function areEqual(a: Int32Array, inA: number, b: Int32Array, inB: number, count: number): boolean {
  for (let i = 0; i < count; i++) if (a[inA + i] !== b[inB + i]) return false;
  return true;
}
