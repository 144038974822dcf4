import { resizedItems } from "../storage.js";
import type { EntryList } from "./entry-list.js";

const CHUNK = 256;
const IN_CHUNK = 255;

/** Bucket numbers are below this. */
export const BUCKET_COUNT = 128;

/**
 * Numbered, unsorted lists of entries. They are made of chunks from one pool, so a list grows without being copied,
 * and what one gives up is the next one's, while it is still in cache.
 */
export class Buckets<T> {
  private keys: Float64Array = new Float64Array(0);
  private items: T[] = resizedItems([], 0, 0);
  /** Where each unused chunk starts. */
  private readonly free: number[] = [];
  /** Where each chunk of each bucket starts. Only a bucket's last may be part full. */
  private readonly chunks: number[][] = [];
  /** Where each bucket's next entry goes. At the edge of a chunk, it needs a new one. */
  private readonly tails: Int32Array = new Int32Array(BUCKET_COUNT);
  private readonly ways: Uint8Array = new Uint8Array(CHUNK);

  constructor(capacity: number) {
    this.addChunks(Math.ceil(capacity / CHUNK));
  }

  sizeOf(bucket: number): number {
    return (this.chunks[bucket]?.length ?? 0) * CHUNK - (-this.tails[bucket] & IN_CHUNK);
  }

  keyAt(bucket: number, index: number): number {
    return this.keys[this.chunks[bucket][Math.floor(index / CHUNK)] + (index & IN_CHUNK)];
  }

  /** Returns whether the entry filled a chunk. */
  append(bucket: number, key: number, item: T): boolean {
    let tail = this.tails[bucket];
    if ((tail & IN_CHUNK) === 0) tail = this.extend(bucket);
    this.keys[tail] = key;
    this.items[tail] = item;
    this.tails[bucket] = tail + 1;
    return (tail & IN_CHUNK) === IN_CHUNK;
  }

  forEach(bucket: number, visit: (key: number, item: T) => void): void {
    let left = this.sizeOf(bucket);
    for (const start of this.chunks[bucket] ?? []) {
      for (let at = start; at < start + CHUNK && left > 0; at++, left--) visit(this.keys[at], this.items[at]);
    }
  }

  /** Moves whole chunks from the end of a bucket to the empty `list`, up to `limit` entries. */
  take(bucket: number, list: EntryList<T>, limit: number): void {
    list.reserve(Math.min(limit, this.sizeOf(bucket)));
    const { keys, items } = this;
    while (this.sizeOf(bucket) > 0 && list.size + CHUNK <= limit) {
      const count = this.sizeOf(bucket) & IN_CHUNK || CHUNK;
      const start = this.chunks[bucket].pop() as number;
      this.tails[bucket] = 0;
      list.keys.set(keys.subarray(start, start + count), list.size);
      const { items: listed, size } = list;
      for (let i = 0; i < count; i++) listed[size + i] = items[start + i];
      list.size += count;
      this.release(start, count);
    }
  }

  /** Moves each entry of `source` to the first bucket, from `first` on, whose floor it reaches. O(n). */
  distribute(source: number, floors: Float64Array, first: number): void {
    let left = this.sizeOf(source);
    for (const start of this.detach(source)) {
      const count = Math.min(left, CHUNK);
      // Apart, neither loop waits for the other.
      classify(this.keys.subarray(start, start + count), floors, first, this.ways);
      for (let i = 0; i < count; i++) this.append(this.ways[i], this.keys[start + i], this.items[start + i]);
      this.release(start, count);
      left -= count;
    }
  }

  clear(bucket: number): void {
    for (const start of this.detach(bucket)) this.release(start, CHUNK);
  }

  /** Adds a bucket's entries to the one before it, and renumbers those after it, up to `end`, to close the gap. */
  mergeIntoPrevious(bucket: number, end: number): void {
    this.forEach(bucket, (key, item) => this.append(bucket - 1, key, item));
    this.clear(bucket);
    for (; bucket + 1 < end; bucket++) {
      this.tails[bucket] = this.tails[bucket + 1];
      this.chunks[bucket] = this.detach(bucket + 1);
    }
  }

  /** Empties a bucket, and returns the chunks that it had. */
  private detach(bucket: number): number[] {
    const chunks = this.chunks[bucket] ?? [];
    this.chunks[bucket] = [];
    this.tails[bucket] = 0;
    return chunks;
  }

  private release(start: number, count: number): void {
    this.items.fill(undefined as T, start, start + count);
    this.free.push(start);
  }

  /** Gives a bucket another chunk, and returns where it starts. */
  private extend(bucket: number): number {
    if (this.free.length === 0) this.addChunks(1 + Math.floor(this.keys.length / CHUNK / 2));
    const start = this.free.pop() as number;
    this.chunks[bucket] ??= [];
    this.chunks[bucket].push(start);
    return start;
  }

  private addChunks(count: number): void {
    const used = this.keys.length;
    const keys = new Float64Array(used + count * CHUNK);
    keys.set(this.keys);
    this.keys = keys;
    this.items = resizedItems(this.items, used, keys.length);
    for (let start = keys.length - CHUNK; start >= used; start -= CHUNK) this.free.push(start);
  }
}

/**
 * Finds each key's bucket by a binary search with no branch. `floors` falls, and ends in at least 32 NaNs.
 * A key that equals a repeated floor goes to the bucket between the repeats.
 */
function classify(keys: Float64Array, floors: Float64Array, first: number, ways: Uint8Array): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    // The masks change nothing. They show the engine that the sums below cannot overflow.
    let way = first & 0xff;
    while (key < floors[way + 31]) way = (way + 32) & 0xff;
    way += +(key < floors[way + 15]) << 4;
    way += +(key < floors[way + 7]) << 3;
    way += +(key < floors[way + 3]) << 2;
    way += +(key < floors[way + 1]) << 1;
    way += +(key < floors[way]);
    ways[i] = way + +(key <= floors[way + 1]);
  }
}
