/*
 * A ladder queue (Tang, Goh and Thng, 2005) of keys and int32 handles.
 *
 * A push finds its bucket by arithmetic, and is appended. When the front runs out, it takes the lowest bucket and
 * sorts it. A bucket that is too large for that is first split into a rung of finer ones. Every key in the front is at
 * most every key in the innermost rung, and so on outwards. A key below all the buckets goes to the front's heap.
 *
 * Each entry costs O(log n) amortised, on any input and with no randomness:
 * - A split that leaves at most 7/8 of its entries in any bucket can happen to an entry O(log n) times.
 * - A bucket that got more than that is not split again. It goes to the heap, as does one that will not sort.
 * - The front goes back into a bucket only after as many pushes into it as it took entries, and those pay for it.
 * - All the rungs collapse into one bucket only after as many pushes as they hold entries.
 * - There are at most MAX_DEPTH rungs for a push to pass.
 */
import { Buckets, CHUNK } from "./buckets.js";
import { Front } from "./front.js";
import { LONGEST_RUN } from "./run-sorter.js";
import { Rung } from "./rung.js";

const MAX_DEPTH = 24;
/** So few entries are quicker to sort, or to keep in the heap, than to split. */
const FEW = 96;
const LATE_SHARE = 25;
/** `lateness` forgets what is further back than about this many entries. */
const MEMORY = 4096;

/** The owner counts the entries, and takes the first from `front`, after `refill` if that is empty. */
export class Ladder {
  readonly front: Front = new Front();
  /** Marks the one ladder that all heaps share until they need their own. It is never filled. */
  readonly isBlank: boolean;
  /** The key of a push that is under way. A field keeps it unboxed across a call that is not inlined. */
  pendingKey = 0;
  /** For the owner: the key that most entries had when the front was last filled, or `NaN`. */
  commonKey = NaN;
  private readonly buckets: Buckets = new Buckets();
  /** While there is no rung, this is one whose ways have all been taken. */
  private outermost!: Rung;
  private innermost: Rung | undefined = undefined;
  private depth = 0;
  /** A key below this belongs to the front, and need not ask the rungs. */
  private frontLimit = -Infinity;
  /** How many more pushes the front takes before it may go back into a bucket. */
  private pushesLeft = FEW;
  /** Positive while more than one in LATE_SHARE of the recent entries were pushed into the front, as in a search. */
  private lateness = 0;
  /** The pushes since the last collapse that missed the outermost rung's row. */
  private detours = 0;

  constructor(capacity: number, isBlank = false) {
    this.isBlank = isBlank;
    this.buckets.makeRoom(roomFor(capacity));
    this.removeRung(this.addRung());
  }

  /** Adds an entry whose key is `pendingKey`. */
  insert(handle: number): void {
    const key = this.pendingKey;
    const rung = this.outermost;
    const exactWay = (key - rung.origin) * rung.scale + rung.offset;
    if (exactWay >= rung.next && exactWay < rung.end) {
      this.buckets.append(exactWay | 0, key, handle);
    } else {
      this.insertOffRow(handle);
    }
  }

  insertAt(key: number, handle: number): void {
    this.pendingKey = key;
    this.insert(handle);
  }

  /** Fills the empty front of a ladder that is not empty. */
  refill(): void {
    const { buckets } = this;
    for (;;) {
      const rung = this.innermost as Rung;
      const way = rung.next++;
      const bucket = rung.first + way;
      const size = buckets.sizeOf(bucket);
      if (way === rung.last) this.removeRung(rung);
      if (size === 0) continue;
      // Without a rung in place of the last bucket, all its later keys would go to the heap.
      const isLarge = size > FEW && (size > rung.sortLimit || way === rung.last);
      if (isLarge && way !== rung.overfull && this.depth < MAX_DEPTH) {
        this.split(bucket, size, this.depth === 0 && way > 0);
      } else {
        this.front.load(buckets, bucket);
        this.frontLimit = this.front.runSize > 0 ? this.front.runKeys[1] : -Infinity;
        this.pushesLeft = size + FEW;
        this.lateness = Math.max(this.lateness - size, -MEMORY);
        return;
      }
    }
  }

  /** Visits every entry, in no particular order. */
  forEach(visit: (key: number, handle: number) => void): void {
    this.front.forEach(visit);
    for (let bucket = 0; bucket < this.bucketCount; bucket++) this.buckets.forEach(bucket, visit);
  }

  /** Returns the handles of the first few entries, ties in any order. It reads only the lowest buckets. */
  leading(count: number): number[] {
    if (count === 0) return [];
    const best: [key: number, handle: number][] = [];
    const visit = (key: number, handle: number): void => {
      if (best.length === count && key >= best[count - 1][0]) return;
      let index = best.length;
      while (index > 0 && key < best[index - 1][0]) index--;
      best.splice(index, 0, [key, handle]);
      best.length = Math.min(best.length, count);
    };
    this.front.forEach(visit);
    for (let rung = this.innermost; rung; rung = rung.outer) {
      for (let way = rung.next; way <= rung.last && best.length < count; way++)
        this.buckets.forEach(rung.first + way, visit);
    }
    return best.map(([, handle]) => handle);
  }

  clear(): void {
    for (let bucket = 0; bucket < this.bucketCount; bucket++) this.buckets.clear(bucket);
    while (this.innermost) this.removeRung(this.innermost);
    this.front.clear();
    this.pushesLeft = FEW;
  }

  /** Prepares an empty ladder for `size` entries at once, which then all append to one bucket. */
  restart(size: number): void {
    this.buckets.makeRoom(roomFor(size));
    this.clear();
    this.collapse();
    this.frontLimit = -Infinity;
    this.commonKey = NaN;
  }

  /** Returns a ladder of the same layout, from which ties therefore leave in the same order. */
  copy(size: number): Ladder {
    const copy = new Ladder(size);
    this.front.copyTo(copy.front);
    copy.frontLimit = this.frontLimit;
    copy.pushesLeft = this.pushesLeft;
    copy.lateness = this.lateness;
    copy.detours = this.detours;
    copy.commonKey = this.commonKey;
    for (let rung: Rung | undefined = this.outermost; rung && this.depth > 0; rung = rung.inner) {
      const twin = copy.addRung();
      Object.assign(twin, rung, { outer: twin.outer, inner: undefined });
    }
    copy.buckets.reserve(this.bucketCount);
    for (let bucket = 0; bucket < this.bucketCount; bucket++) {
      this.buckets.forEach(bucket, (key, handle) => copy.buckets.append(bucket, key, handle));
    }
    return copy;
  }

  private insertOffRow(handle: number): void {
    const { pendingKey: key, front } = this;
    if (this.detours < 0x3fff_ffff) this.detours++;
    if (key >= this.frontLimit && this.depth > 0) {
      for (let rung: Rung | undefined = this.outermost; rung !== undefined; rung = rung.inner) {
        const way = rung.wayOf(key);
        if (way >= rung.next) {
          this.buckets.append(rung.first + way, key, handle);
          return;
        }
      }
    }
    front.insert(key, handle);
    if (this.lateness < MEMORY) this.lateness += LATE_SHARE;
    if (--this.pushesLeft < 0) this.relieveFront();
  }

  private get bucketCount(): number {
    return this.innermost ? this.innermost.first + this.innermost.last + 1 : 0;
  }

  private addRung(): Rung {
    const rung = new Rung(this.innermost);
    if (this.innermost) this.innermost.inner = rung;
    else this.outermost = rung;
    this.innermost = rung;
    this.depth++;
    return rung;
  }

  private removeRung(rung: Rung): void {
    const { outer } = rung;
    rung.next = rung.last + 1;
    if (outer) outer.inner = undefined;
    this.innermost = outer;
    this.depth--;
  }

  /** Moves a crowded front into a rung of one bucket, so that pushes append again. */
  private relieveFront(): void {
    const { front, buckets } = this;
    this.pushesLeft = FEW;
    if (front.heapSize + front.runSize <= FEW) return;
    if (this.detours >= buckets.room) this.collapse();
    else if (this.depth < MAX_DEPTH) this.addRung();
    else return;
    const { first } = this.innermost as Rung;
    buckets.reserve(first + 1);
    front.forEach((key, handle) => void buckets.append(first, key, handle));
    front.clear();
    this.frontLimit = -Infinity;
  }

  /** Replaces all the rungs by one of a single bucket. Waves of falling keys would otherwise only ever add rungs. */
  private collapse(): void {
    this.buckets.mergeIntoFirst(this.bucketCount);
    while (this.innermost) this.removeRung(this.innermost);
    this.addRung();
    this.detours = 0;
    this.lateness = 0;
  }

  /** Spreads the entries of a bucket over a new innermost rung. `overflowed` says that they had passed all the rungs. O(size). */
  private split(bucket: number, size: number, overflowed: boolean): void {
    const { buckets } = this;
    const chunks = buckets.chunksOf(bucket);
    buckets.detach(bucket);
    const rung = this.addRung();
    rung.fit(size, sampleKeys(buckets.keys, chunks, size), this.lateness > 0, overflowed);
    buckets.reserve(this.bucketCount);
    for (let index = 0; index < chunks.length; index++) {
      this.distribute(chunks[index], Math.min(size - index * CHUNK, CHUNK), rung);
    }
    for (let way = 0; way <= rung.last; way++) if (8 * buckets.sizeOf(rung.first + way) > 7 * size) rung.overfull = way;
  }

  private distribute(chunk: number, count: number, rung: Rung): void {
    const { buckets } = this;
    const { keys, handles } = buckets;
    for (let at = chunk; at < chunk + count; at++)
      buckets.append(rung.first + rung.wayOf(keys[at]), keys[at], handles[at]);
    buckets.release(chunk);
  }
}

/** A split leaves the last chunk of each bucket part full. */
function roomFor(size: number): number {
  return size > FEW ? size + CHUNK * Math.min(1.5 * Math.sqrt(size), 3072) : 0;
}

let sampleSpace: [few: Float64Array, many: Float64Array] | undefined;

/** Returns some of a bucket's keys, in rising order. The golden ratio spreads them, whatever period the input has. */
function sampleKeys(keys: Float64Array, chunks: number[], size: number): Float64Array {
  sampleSpace ??= [new Float64Array(15), new Float64Array(63)];
  const samples = sampleSpace[+(size > LONGEST_RUN)];
  for (let i = 0; i < samples.length; i++) {
    const index = Math.floor(((Math.imul(i + 1, 0x9e3779b9) >>> 0) / 2 ** 32) * size);
    samples[i] = keys[chunks[Math.floor(index / CHUNK)] + (index % CHUNK)];
  }
  return samples.sort();
}
