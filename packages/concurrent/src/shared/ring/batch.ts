/** Between calls, a batch keeps its words only if they are no more than this. */
const MOST_IDLE_WORDS = 262_144;

/** Private words in which many values lie one after another, so that a batch needs no array for each. */
export class Batch {
  words: Int32Array = new Int32Array(1024);
  /** Where each value starts. */
  readonly starts: number[] = [];
  private end = 0;

  /** Makes room for a value of `count` words, and returns where it starts. */
  add(count: number): number {
    const start = this.end;
    // An even start keeps a long copy aligned; see `copyWords`.
    this.end = start + count + (count & 1);
    if (this.end > this.words.length) {
      const words = new Int32Array(Math.max(this.end, 2 * this.words.length));
      words.set(this.words.subarray(0, start));
      this.words = words;
    }
    this.starts.push(start);
    return start;
  }

  /** Empties it, and returns it if it is worth keeping. */
  recycled(): Batch | undefined {
    this.end = 0;
    this.starts.length = 0;
    return this.words.length <= MOST_IDLE_WORDS ? this : undefined;
  }
}
