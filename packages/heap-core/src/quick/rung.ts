import { LONGEST_RUN } from "./run-sorter.js";

/** The buckets reach this many times as far as the median key, and further if the keys keep moving on. */
const REACH = 4;
const LONG_REACH = 32;
/** More buckets than this would push the ends of each other out of the cache. */
const MOST_WAYS_TO_MEDIAN = 512;

/**
 * A row of buckets of equal width, numbered from 0 to `last` as ways. Way 0 also takes every key below the row, and
 * the last way every key above it. A higher key never has a lower way, whatever the rounding.
 */
export class Rung {
  /** The bucket of way 0. */
  first: number;
  last = 0;
  /** The ways before this one have been taken. */
  next = 0;
  /** A bucket of more entries than this is split again instead of sorted. */
  sortLimit = 0;
  /** The way that the split left with nearly all the entries, or -1. It is never split again. */
  overfull = -1;
  /** The rung that stands for the keys below way `next`. */
  inner: Rung | undefined = undefined;
  outer: Rung | undefined;
  /** A key has way (key - origin) * scale + offset, rounded down and kept within the row. */
  origin = 0;
  scale = 0;
  offset = 0;
  /** A way below this needs no keeping within the row. */
  end = 1;

  /** Makes a rung of one bucket, inside `outer`. */
  constructor(outer: Rung | undefined) {
    this.outer = outer;
    this.first = outer ? outer.first + outer.last + 1 : 0;
  }

  /**
   * Lays out the ways for `size` entries, of which `samples` are some keys in rising order.
   * `fine` asks for smaller buckets, and `far` for a longer row.
   */
  fit(size: number, samples: Float64Array, fine: boolean, far: boolean): void {
    const lowest = samples[0];
    const median = samples[samples.length >> 1];
    // A larger bucket costs less for each entry to sort, but more of the new entries then fall into the front.
    const ways = Math.min(Math.ceil(Math.sqrt(size) / (fine ? 1.2 : 4)), MOST_WAYS_TO_MEDIAN);
    const scale = ways / (median - lowest);
    this.sortLimit = Math.min((2 * size) / ways, LONGEST_RUN) | 0;
    if (scale > 0 && scale < Infinity) {
      this.origin = lowest;
      this.scale = scale;
      this.last = (ways * (far ? LONG_REACH : REACH)) | 0;
    } else {
      // Ties or infinities give no width. The three ways are then the keys below the median, at it and above it.
      this.origin = Math.max(Math.min(median, Number.MAX_VALUE), -Number.MAX_VALUE);
      this.scale = Number.MAX_VALUE;
      this.last = 2;
    }
    this.offset = 1;
    this.end = this.last;
  }

  wayOf(key: number): number {
    const exactWay = (key - this.origin) * this.scale + this.offset;
    return exactWay < this.last ? (exactWay < 0 ? 0 : exactWay | 0) : this.last;
  }
}
