import type { Encoder } from "@heapworks/concurrent-core";
import type { Recovery, Region } from "@heapworks/shared-memory/internal";
import { type Cells, Column, KeyColumn } from "./column.js";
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
import type { Slots } from "./slots.js";
import { Space } from "./space.js";

/** What a writer does with its key. */
export const KEEP = 0;
export const PUT = 1;
export const ERASE = 2;
export type Action = typeof KEEP | typeof PUT | typeof ERASE;

/**
 * Chooses an action, given the slot that the key has, or a negative number. It runs under a lock, perhaps twice, and so
 * runs no code of the user's.
 */
export type Decide = (slot: number, cells: Cells) => Action;

export const putAlways: Decide = () => PUT;
export const putIfAbsent: Decide = (slot) => (slot < 0 ? PUT : KEEP);

/** A reader that writers have disturbed this often takes the lock. */
const READ_TRIES = 4;

/**
 * The calls on one key, for the set and the map; `layout.ts` describes the table. Each works on the staged key, whose
 * `hash` it is given, and on the staged value.
 */
export class Table<K, V> {
  readonly keys: KeyColumn<K>;
  readonly values: Column<V> | undefined;
  readonly locks: ShardLocks;
  readonly space: Space<K, V>;
  private readonly control: Int32Array;
  private readonly mask: number;

  /** A set has no encoder of `values`. */
  constructor(region: Region<Settings>, keys: Encoder<K>, values: Encoder<V> | undefined) {
    const { settings } = region;
    this.control = new Int32Array(region.buffer, region.start, controlWords(settings.shards));
    this.mask = settings.shards - 1;
    this.locks = new ShardLocks(this.control, settings, keys.fixedWords === 1 && !values);
    this.keys = new KeyColumn(keys, this.locks, settings.seed);
    this.values = values && new Column(values, this.locks, 1 + this.keys.width);
    this.space = new Space(region, this.control, this.locks, this.keys, this.values);
  }

  /** Returns whether the key is there, and if so stages its value in `values`, where that is given. */
  read(call: string, hash: number, values?: Column<V>): boolean {
    const shard = hash & this.mask;
    for (let tries = READ_TRIES; tries > 0; tries--) {
      const slots = this.space.current();
      const slot = slots.find(hash);
      if (values && slot >= 0 && !this.loadUnlocked(values, slots, slot, shard)) continue;
      if (this.locks.isUnchanged(shard)) return slot >= 0;
    }
    return this.readLocked(call, hash, values);
  }

  /** Does what `decide` says, and returns that. */
  write(call: string, hash: number, decide: Decide): Action {
    const shard = hash & this.mask;
    let action: Action | undefined;
    this.locks.lock(call, shard);
    try {
      action = this.tryWrite(hash, decide);
    } finally {
      this.locks.unlock(shard);
    }
    return action ?? this.writeWithAll(call, hash, decide);
  }

  /** It needs the lock of the slot's shard. */
  erase(slots: Slots<K, V>, slot: number, shard: number): void {
    const { control } = this;
    const freed = this.keys.recordWords(slots, slot) + (this.values?.recordWords(slots, slot) ?? 0);
    slots.erase(shard, slot, this.locks);
    control[lockOf(shard) + COUNT]--;
    control[lockOf(shard) + LIVE] -= freed;
  }

  recovery(): Recovery {
    return tableRecovery(this.control, this.locks, this.space);
  }

  private readLocked(call: string, hash: number, values: Column<V> | undefined): boolean {
    let found = false;
    this.write(call, hash, (slot, cells) => {
      found = slot >= 0;
      if (found) values?.load(cells, slot);
      return KEEP;
    });
    return found;
  }

  /** A length that was read while a writer worked could be anything, so it is checked before it is used. */
  private loadUnlocked(values: Column<V>, cells: Cells, slot: number, shard: number): boolean {
    const place = values.placeIn(cells, slot);
    const length = cells.words[place];
    if (values.sized && !this.locks.isUnchanged(shard)) return false;
    values.encoder.load(cells.words, place, length);
    return true;
  }

  /**
   * It needs the key's shard. Returns `undefined`, having changed nothing, if room must be made first. It takes room for
   * new records, unless it is `given` that. Replacing and inserting are no methods of their own: the engine would inline a
   * shorter method into its callers, and have no budget left for the search and the lock.
   */
  private tryWrite(hash: number, decide: Decide, given = -1): Action | undefined {
    const { keys, values, space, control } = this;
    const shard = hash & this.mask;
    const slots = space.current();
    const found = slots.find(hash);
    const action = decide(found, slots);
    if (action === ERASE) this.erase(slots, found, shard);
    if (action !== PUT) return action;

    if (values && found >= 0) {
      if (given < 0 && this.tryOverwrite(slots, found, shard)) return PUT;
      const record = given < 0 ? space.take(shard, 0, values.stagedWords) : given;
      if (record < 0) return undefined;
      const grown = values.stagedWords - values.recordWords(slots, found);
      values.store(slots, found, record);
      control[lockOf(shard) + LIVE] += grown;
      return PUT;
    }

    const slot = ~found;
    const counts = lockOf(shard);
    const keyWords = keys.stagedWords;
    const recordWords = keyWords + (values ? values.stagedWords : 0);
    const record = given < 0 ? space.take(shard, 1, recordWords) : given;
    if (record < 0) return undefined;
    if (keys.width > 0) keys.store(slots, slot, record);
    if (values) values.store(slots, slot, record + keyWords);
    // The tag goes last, with no call after it, so that even a stack overflow leaves no half entry.
    slots.words[slot] = hash | 1;
    control[counts + COUNT]++;
    control[counts + LIVE] += recordWords;
    return PUT;
  }

  /** Making room needs every shard. The key may have changed on the way there, so `decide` is asked again. */
  private writeWithAll(call: string, hash: number, decide: Decide): Action {
    return this.locks.changeAll(call, () => this.tryWrite(hash, decide) ?? this.makeRoomAndPut(call, hash));
  }

  private makeRoomAndPut(call: string, hash: number): Action {
    const { keys, values, space } = this;
    const shard = hash & this.mask;
    const slots = space.current();
    const slot = slots.find(hash);
    if (values && slot >= 0) {
      const record = space.makeRoom(call, shard, 0, values.stagedWords, values.recordWords(slots, slot));
      if (record >= 0) return this.tryWrite(hash, putAlways, record) as Action;
      // The new value fits only without the old one. So the entry goes, and is added anew; nobody sees the gap.
      this.erase(slots, slot, shard);
    }
    const record = space.makeRoom(call, shard, 1, keys.stagedWords + (values?.stagedWords ?? 0), 0);
    return this.tryWrite(hash, putAlways, record) as Action;
  }

  /** Writes the staged value over a slot's own, if it fits there and a repair could undo that. */
  private tryOverwrite(cells: Cells, slot: number, shard: number): boolean {
    const { control } = this;
    const { words } = cells;
    const values = this.values as Column<V>;
    const place = values.placeIn(cells, slot);
    // One word is written whole or not at all.
    if (values.width === 1 && !values.sized) {
      words[place] = values.encoder.words[0];
      return true;
    }
    const length = values.encoder.wordCount;
    const grown = values.stagedWords - values.recordWords(cells, slot);
    if (grown > 0) return false;
    // A value that is too long for an undo copy is overwritten only if nobody would repair it. An equal one need not be.
    if (length > UNDO_WORDS && control[SUPERVISORS] > 0) return values.holds(cells, slot, values.encoder.words);
    const notes = lockOf(shard);
    if (length <= UNDO_WORDS) for (let i = 0; i < length; i++) control[notes + UNDO + i] = words[place + i];
    control[notes + UNDO_AT] = length <= UNDO_WORDS ? place : slot;
    control[notes + UNDO_LENGTH] = length;
    values.storeAt(words, place);
    control[notes + UNDO_LENGTH] = 0;
    control[notes + LIVE] += grown;
    return true;
  }
}
