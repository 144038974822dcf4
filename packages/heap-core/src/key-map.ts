/** On average, one deletion in this many is noted. */
const SAMPLE_EVERY = 64;
/** A key that has been noted this often is one that keeps returning. */
const FREQUENT = 4;
/** V8 counts deleted entries against a Map's limit of 2^24, and sweeps them only once they are half of it. */
const MAP_SIZE = 8_388_608;

type Table<K, V> = Pick<KeyMap<K, V>, "get" | "set" | "delete">;

/**
 * A `Map` whose calls stay O(1) when keys leave and return, and which has no limit of its own.
 *
 * In V8 a deleted entry stays in its chain until the table is next rebuilt, so a key that is deleted and set over and
 * over costs O(size) each time. Such keys are found by sampling, and move to a small map, which is rebuilt often.
 */
export class KeyMap<K, V> {
  private readonly main = new Map<K, V>();
  /** The keys that came while `main` was full. */
  private overflow: KeyMap<K, V> | undefined = undefined;
  /** The keys that keep returning. */
  private returning: KeyMap<K, V> | undefined = undefined;
  /** How often each key has been noted in this period. Objects are held weakly, since they have left. */
  private notes: [Map<K, number>, WeakMap<object, number>] | undefined = undefined;
  private samplesLeft = 0;
  private seed = 0;
  private untilSample = SAMPLE_EVERY;

  get(key: K): V | undefined {
    return this.tableOf(key).get(key);
  }

  set(key: K, value: V): void {
    if (this.main.size === MAP_SIZE) this.overflow ??= new KeyMap();
    this.tableOf(key).set(key, value);
  }

  delete(key: K): void {
    this.tableOf(key).delete(key);
    if (--this.untilSample === 0) this.sample(key);
  }

  private tableOf(key: K): Table<K, V> {
    const { main, overflow, returning } = this;
    if (returning && (this.notesOf(key).get(key) ?? 0) >= FREQUENT) return returning;
    return overflow && !main.has(key) && (main.size >= MAP_SIZE || overflow.get(key) !== undefined) ? overflow : main;
  }

  private notesOf(key: K): Map<K, number> {
    this.notes ??= [new Map(), new WeakMap()];
    return this.notes[+(Object(key) === key)] as Map<K, number>;
  }

  private sample(key: K): void {
    // A fixed stride could keep in step with a cycle. Nothing but speed depends on the draw.
    this.seed = (Math.imul(this.seed, 1_664_525) + 1_013_904_223) & 0x3fff_ffff;
    this.untilSample = 1 + (this.seed >> 23);
    if (this.main.size < 2 * SAMPLE_EVERY) return;
    if (--this.samplesLeft < 0) {
      // A period is about as many deletions as there are keys, and pays for starting again.
      const { returning } = this;
      this.samplesLeft = 256 + (this.main.size >> 6);
      this.returning = this.notes = undefined;
      returning?.moveTo(this);
    }
    const count = (this.notesOf(key).get(key) ?? 0) + 1;
    this.notesOf(key).set(key, count);
    if (count === FREQUENT) this.returning ??= new KeyMap();
  }

  private moveTo(other: KeyMap<K, V>): void {
    for (const [key, value] of this.main) other.set(key, value);
    this.overflow?.moveTo(other);
    this.returning?.moveTo(other);
  }
}
