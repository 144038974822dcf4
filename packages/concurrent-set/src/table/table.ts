import type { Encoder } from "@heapworks/concurrent-core";
import type { Recovery, Region } from "@heapworks/shared-memory/internal";
import { Column, KeyColumn } from "./column.js";
import { Entry } from "./entry.js";
import {
  COUNT,
  controlWords,
  LIVE,
  lockOf,
  type Settings,
  SUPERVISORS,
  UNDO,
  UNDO_AT,
  UNDO_LENGTH,
  UNDO_WORDS,
} from "./layout.js";
import { tableRecovery } from "./repair.js";
import { ShardLocks } from "./shard-locks.js";
import { strideOf } from "./slots.js";
import { Space } from "./space.js";

/**
 * Says whether to write the staged entry, given the slot that the key has, or a negative number. It runs under a lock,
 * perhaps twice, and so runs no code of the user's.
 */
type Decide = (slot: number, words: Int32Array) => boolean;

/** The locks that a writer holds. */
type Held = "one shard" | "every shard";

/** A reader that writers have disturbed this often takes the lock. */
const READ_TRIES = 4;

/** The one table under the set and the map; `layout.ts` describes it. Each call works on the staged key and value. */
export class Table<K, V> {
  readonly keys: KeyColumn<K>;
  readonly values: Column<V> | undefined;
  private readonly control: Int32Array;
  private readonly mask: number;
  private readonly locks: ShardLocks;
  private readonly space: Space<K, V>;
  private readonly keysAreFloats: boolean;

  /** A set has no encoder of `values`. */
  constructor(region: Region<Settings>, keys: Encoder<K>, values: Encoder<V> | undefined) {
    const { settings } = region;
    this.keys = new KeyColumn(keys, settings.seed);
    this.values = values && new Column(values, 1 + this.keys.width);
    this.control = new Int32Array(region.buffer, region.start, controlWords(settings.shards));
    this.mask = settings.shards - 1;
    this.locks = new ShardLocks(this.control, settings, strideOf(this.keys, this.values) === 1);
    this.space = new Space(region, this.control, this.locks, this.keys, this.values);
    this.keysAreFloats = settings.keyType === "float64";
  }

  format(call: string): void {
    this.space.format(call);
  }

  stageKey(call: string, key: K): void {
    // As in a Set, -0 is 0.
    this.keys.encoder.encode(call, this.keysAreFloats && key === 0 ? (0 as K) : key);
  }

  /** Returns whether the key is there, and if so stages its value in `values`, where that is given. */
  read(call: string, values: Column<V> | undefined): boolean {
    const { locks } = this;
    const hash = this.keys.hash();
    const shard = hash & this.mask;
    for (let tries = READ_TRIES; tries > 0; tries--) {
      const slots = this.space.current();
      const slot = slots.find(shard, hash);
      if (values && slot >= 0 && !this.loadUnlocked(values, slots.words, slot, shard)) continue;
      if (locks.isUnchanged(shard)) return slot >= 0;
    }
    return this.readLocked(call, values);
  }

  /** Writes the staged entry if `decide` says so, and returns whether it did. */
  write(call: string, decide: Decide): boolean {
    const { locks } = this;
    const hash = this.keys.hash();
    const shard = hash & this.mask;
    locks.lock(call, shard);
    let written: boolean | undefined;
    try {
      written = this.writeHeld(call, "one shard", shard, hash, decide);
    } finally {
      locks.unlock(shard);
    }
    return written ?? this.writeWithAll(call, shard, hash, decide);
  }

  delete(call: string): boolean {
    const hash = this.keys.hash();
    const shard = hash & this.mask;
    this.locks.lock(call, shard);
    try {
      return this.deleteHeld(hash, false);
    } finally {
      this.locks.unlock(shard);
    }
  }

  recovery(): Recovery {
    return tableRecovery(this.control, this.locks, this.space);
  }

  size(): number {
    return this.locks.withAll("size", () => this.space.demand().count);
  }

  clear(): void {
    this.locks.changeAll("clear", () => this.space.clear());
  }

  /** Returns what `read` makes of every entry of one snapshot. */
  list<R>(call: string, read: (entry: Entry<K, V>) => R): R[] {
    const results: R[] = [];
    const entry = this.snapshot(call);
    entry.slots.forEach((slot, shard) => void results.push(read(entry.moveTo(slot, shard))));
    return results;
  }

  /** Returns up to `max` keys, each with its value in a map, and copies nothing else. */
  sample(call: string, max: number): [K, V][] {
    const { keys, values } = this;
    const saved: [Int32Array, Int32Array | undefined][] = [];
    this.locks.withAll(call, () => {
      const slots = this.space.current();
      const save = (slot: number, shard: number): void => {
        keys.loadKey(slots.words, slot, shard);
        values?.load(slots.words, slot);
        saved.push([keys.encoder.save(), values?.encoder.save()]);
      };
      slots.forEach(save, Math.min(max, this.space.demand().count));
    });
    const decode = <T>({ encoder }: Column<T>, words: Int32Array): T => {
      encoder.load(words, 0);
      return encoder.decode(call);
    };
    return saved.map(([key, value]) => [decode(keys, key), (values && decode(values, value as Int32Array)) as V]);
  }

  /** Asks about each entry of a snapshot, with no lock held; then deletes, at once, those that are still the same. */
  deleteWhere(call: string, accepts: (entry: Entry<K, V>) => boolean): number {
    const doomed: number[] = [];
    const entry = this.snapshot(call);
    entry.slots.forEach((slot, shard) => void (accepts(entry.moveTo(slot, shard)) && doomed.push(slot, shard)));
    const { words } = entry.slots;
    return this.locks.changeAll(call, () => {
      let deleted = 0;
      for (let i = 0; i < doomed.length; i += 2) {
        if (i % 8192 === 8190) this.locks.renew();
        this.keys.loadKey(words, doomed[i], doomed[i + 1]);
        this.values?.load(words, doomed[i]);
        if (this.deleteHeld(this.keys.hash(), true)) deleted++;
      }
      return deleted;
    });
  }

  private snapshot(call: string): Entry<K, V> {
    const copy = this.locks.withAll(call, () => this.space.copy());
    return new Entry(call, copy);
  }

  private readLocked(call: string, values: Column<V> | undefined): boolean {
    let found = false;
    this.write(call, (slot, words) => {
      found = slot >= 0;
      if (found) values?.load(words, slot);
      return false;
    });
    return found;
  }

  /** A length that was read while a writer worked could be anything, so it is checked before it is used. */
  private loadUnlocked(values: Column<V>, words: Int32Array, slot: number, shard: number): boolean {
    const place = values.placeIn(words, slot);
    const length = words[place];
    if (values.sized && !this.locks.isUnchanged(shard)) return false;
    values.encoder.load(words, place, length);
    return true;
  }

  private writeWithAll(call: string, shard: number, hash: number, decide: Decide): boolean {
    return this.locks.changeAll(call, () => this.writeHeld(call, "every shard", shard, hash, decide) as boolean);
  }

  /** Returns `undefined` if it must make room, and holds only one shard. */
  private writeHeld(call: string, held: Held, shard: number, hash: number, decide: Decide): boolean | undefined {
    const { keys, values, space, control } = this;
    let slots = space.current();
    let slot = slots.find(shard, hash);
    if (!decide(slot, slots.words)) return false;

    const added = slot < 0 ? 1 : 0;
    const keyWords = added ? keys.stagedWords : 0;
    const valueWords = values ? values.stagedWords : 0;
    const freed = values && !added ? values.recordWords(slots.words, slot) : 0;
    // A value that is too long for an undo copy is overwritten only if nobody would repair it.
    const inPlace = !added && valueWords <= freed && (valueWords <= UNDO_WORDS || control[SUPERVISORS] === 0);
    if (inPlace) {
      this.overwrite(slots.words, slot, shard, valueWords - freed);
      return true;
    }
    let record = space.take(shard, added, keyWords + valueWords);
    if (record < 0) {
      if (held === "one shard") return undefined;
      record = space.makeRoom(call, shard, added, keyWords + valueWords, freed);
      if (record < 0) return this.deleteHeld(hash, false) && this.writeHeld(call, held, shard, hash, () => true);
      slots = space.current();
      slot = slots.find(shard, hash);
    }

    // The tag goes last, with no call after it, so that even a stack overflow leaves no half entry.
    const { words } = slots;
    const counts = lockOf(shard);
    if (added) {
      slot = ~slot;
      keys.store(words, slot, record);
    }
    values?.store(words, slot, record + keyWords);
    words[slot] = hash | 1;
    control[counts + COUNT] += added;
    control[counts + LIVE] += keyWords + valueWords - freed;
    return true;
  }

  /** Writes the staged value over a slot's own, which is `change` words longer for it. */
  private overwrite(words: Int32Array, slot: number, shard: number, change: number): void {
    const { control } = this;
    const values = this.values as Column<V>;
    const notes = lockOf(shard);
    const place = values.placeIn(words, slot);
    const length = values.encoder.wordCount;
    // One word is written whole or not at all.
    if (length > 1) {
      if (length <= UNDO_WORDS) for (let i = 0; i < length; i++) control[notes + UNDO + i] = words[place + i];
      control[notes + UNDO_AT] = length <= UNDO_WORDS ? place : slot;
      control[notes + UNDO_LENGTH] = length;
    }
    values.encoder.store(words, place);
    control[notes + UNDO_LENGTH] = 0;
    control[notes + LIVE] += change;
  }

  private deleteHeld(hash: number, onlyWithStagedValue: boolean): boolean {
    const { keys, values, control } = this;
    const shard = hash & this.mask;
    const slots = this.space.current();
    const { words } = slots;
    const slot = slots.find(shard, hash);
    if (slot < 0) return false;
    if (onlyWithStagedValue && values && !values.matches(words, slot)) return false;
    const counts = lockOf(shard);
    const freed = keys.recordWords(words, slot) + (values?.recordWords(words, slot) ?? 0);
    slots.erase(shard, slot, this.locks);
    control[counts + COUNT]--;
    control[counts + LIVE] -= freed;
    return true;
  }
}
