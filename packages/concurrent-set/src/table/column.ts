import { type Encoder, sizedWords, unmix } from "@heapworks/concurrent-core";

/** The keys or the values of a table: where in a slot they are, and how they get to and from the staging area. */
export class Column<T> {
  readonly encoder: Encoder<T>;
  /** Whether the slot points to a record. */
  readonly sized: boolean;
  /** Where in the slot it starts, and its words there. */
  readonly offset: number;
  readonly width: number;

  constructor(encoder: Encoder<T>, offset: number, width: number = encoder.fixedWords || 1) {
    this.encoder = encoder;
    this.sized = encoder.fixedWords === 0;
    this.offset = offset;
    this.width = width;
  }

  /** The words of the record that the staged value needs. */
  get stagedWords(): number {
    return this.sized ? this.encoder.wordCount : 0;
  }

  /** Returns where the stored form of a slot's value starts. */
  placeIn(words: Int32Array, slot: number): number {
    return this.sized ? words[slot + this.offset] : slot + this.offset;
  }

  recordWords(words: Int32Array, slot: number): number {
    return this.sized ? sizedWords(words[this.placeIn(words, slot)]) : 0;
  }

  /** Whether a slot holds the staged value. A key that takes no room has matched already, by its tag. */
  matches(words: Int32Array, slot: number): boolean {
    return this.width === 0 || this.encoder.matches(words, this.placeIn(words, slot));
  }

  /** Whether a slot's value has the stored form `saved`. */
  holds(words: Int32Array, slot: number, saved: Int32Array): boolean {
    const place = this.placeIn(words, slot);
    return saved.every((word, index) => words[place + index] === word);
  }

  load(words: Int32Array, slot: number): void {
    this.encoder.load(words, this.placeIn(words, slot));
  }

  /** Writes the staged value, with its record at `record` if it needs one. */
  store(words: Int32Array, slot: number, record: number): void {
    if (this.width > 0) this.encoder.store(words, this.sized ? record : slot + this.offset);
    if (this.sized) words[slot + this.offset] = record;
  }
}

/** The hash of a one-word key is one-to-one, so such a key takes no room: its tag stands for it. */
export class KeyColumn<K> extends Column<K> {
  /** Changes whenever a map or a snapshot stages a key. */
  stagings = 0;
  private readonly seed: number;

  constructor(encoder: Encoder<K>, seed: number) {
    super(encoder, 1, encoder.fixedWords === 1 ? 0 : undefined);
    this.seed = seed;
  }

  restaged(): void {
    this.stagings = (this.stagings + 1) & 0xfffffff;
  }

  hash(): number {
    return this.encoder.hash(this.seed);
  }

  loadKey(words: Int32Array, slot: number, shard: number): void {
    this.restaged();
    if (this.width > 0) this.load(words, slot);
    else this.encoder.words[0] = unmix((words[slot] & ~1) | (shard & 1)) ^ this.seed;
  }
}
