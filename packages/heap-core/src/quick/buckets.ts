import { copiedInto, float64s, int32s } from "../typed-storage.js";

const CHUNK_BITS = 6;
export const CHUNK = 64;
const IN_CHUNK = 63;

/**
 * Numbered, unsorted lists of entries. They are made of chunks from one pool, so a list grows without being copied,
 * and a chunk that one gives up is the next one's while it is still in cache. A chunk is named by its first cell.
 */
export class Buckets {
  keys: Float64Array = float64s(0);
  handles: Int32Array = int32s(0);
  /** For each chunk, the one before it in its bucket, or the next spare one, or -1. */
  private links: Int32Array = int32s(0);
  private spare = -1;
  /** The cells of the chunks in use, which is at least the number of entries. */
  room = 0;
  /** Where each bucket's next entry goes. At the edge of a chunk, it needs a new one. */
  private tails: Int32Array = int32s(4);
  private chunkCounts: Int32Array = int32s(4);

  /** Makes sure that the pool has at least so many cells. */
  makeRoom(cells: number): void {
    if (cells > this.keys.length) this.addChunks(Math.ceil((cells - this.keys.length) / CHUNK));
  }

  /** Makes sure that there are buckets with all the numbers below `count`. */
  reserve(count: number): void {
    if (count <= this.tails.length) return;
    this.chunkCounts = copiedInto(int32s(2 * count), this.chunkCounts);
    this.tails = copiedInto(int32s(2 * count), this.tails);
  }

  sizeOf(bucket: number): number {
    return (this.chunkCounts[bucket] << CHUNK_BITS) - (-this.tails[bucket] & IN_CHUNK);
  }

  append(bucket: number, key: number, handle: number): void {
    let tail = this.tails[bucket];
    if ((tail & IN_CHUNK) === 0) tail = this.extend(bucket);
    this.keys[tail] = key;
    this.handles[tail] = handle;
    this.tails[bucket] = tail + 1;
  }

  /** Returns the chunks of a bucket, oldest first. Only the last may be part full. */
  chunksOf(bucket: number): number[] {
    const chunks = Array<number>(this.chunkCounts[bucket]);
    let chunk = (this.tails[bucket] - 1) & ~IN_CHUNK;
    for (let index = chunks.length - 1; index >= 0; index--) {
      chunks[index] = chunk;
      chunk = this.links[chunk >> CHUNK_BITS];
    }
    return chunks;
  }

  /** Empties a bucket. Its chunks stay as they are until the caller releases them. */
  detach(bucket: number): void {
    this.tails[bucket] = 0;
    this.chunkCounts[bucket] = 0;
  }

  release(chunk: number): void {
    this.links[chunk >> CHUNK_BITS] = this.spare;
    this.spare = chunk;
    this.room -= CHUNK;
  }

  /** Removes the last chunk of a bucket, and returns it. It may be read until the next `append`. */
  takeChunk(bucket: number): number {
    const chunk = (this.tails[bucket] - 1) & ~IN_CHUNK;
    this.tails[bucket] = this.links[chunk >> CHUNK_BITS] + CHUNK;
    this.chunkCounts[bucket]--;
    this.release(chunk);
    return chunk;
  }

  /** Empties a bucket into the start of two arrays. */
  moveOut(bucket: number, keys: Float64Array, handles: Int32Array): void {
    for (let end = this.sizeOf(bucket); end > 0; ) {
      const start = (end - 1) & -CHUNK;
      const chunk = this.takeChunk(bucket);
      keys.set(this.keys.subarray(chunk, chunk + end - start), start);
      handles.set(this.handles.subarray(chunk, chunk + end - start), start);
      end = start;
    }
  }

  forEach(bucket: number, visit: (key: number, handle: number) => void): void {
    let left = this.sizeOf(bucket);
    for (const chunk of this.chunksOf(bucket)) {
      for (let at = chunk; at < chunk + CHUNK && left > 0; at++, left--) visit(this.keys[at], this.handles[at]);
    }
  }

  /** Moves the entries of every bucket below `count` to bucket 0. */
  mergeIntoFirst(count: number): void {
    for (let bucket = 1; bucket < count; bucket++) {
      if (this.chunkCounts[bucket] === 0) continue;
      this.forEach(bucket, (key, handle) => void this.append(0, key, handle));
      this.clear(bucket);
    }
  }

  clear(bucket: number): void {
    while (this.chunkCounts[bucket] > 0) this.takeChunk(bucket);
  }

  /** Gives a bucket another chunk, and returns it. */
  private extend(bucket: number): number {
    if (this.spare < 0) this.addChunks(1 + (this.links.length >> 1));
    const chunk = this.spare;
    this.spare = this.links[chunk >> CHUNK_BITS];
    this.links[chunk >> CHUNK_BITS] = this.tails[bucket] - CHUNK;
    this.chunkCounts[bucket]++;
    this.room += CHUNK;
    return chunk;
  }

  private addChunks(count: number): void {
    const used = this.links.length << CHUNK_BITS;
    const length = used + count * CHUNK;
    // All three are allocated before any is replaced.
    [this.keys, this.handles, this.links] = [
      copiedInto(float64s(length), this.keys),
      copiedInto(int32s(length), this.handles),
      copiedInto(int32s(length >> CHUNK_BITS), this.links),
    ];
    this.room += length - used;
    for (let chunk = length - CHUNK; chunk >= used; chunk -= CHUNK) this.release(chunk);
  }
}
