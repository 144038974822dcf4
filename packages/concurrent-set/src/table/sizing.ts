/*
 * How the words are shared out between slots and records.
 *
 * Whether entries fit depends only on their totals, never on the shards they fall in, so room that one deletion makes
 * serves any key. The limits of a plan keep writers that hold one lock within that rule. Close to `maxBytes` no useful
 * limits would, so the table is tight: both are 0, and every addition is counted under all the locks.
 */

/** Linear probing slows down sharply beyond this share of slots in use. */
const LOAD = 0.75;
/** What one unlucky shard of a table that cannot grow may reach. */
const CROWDED_LOAD = 0.9;
/** Records count for this much more than they take, so that a rebuild always frees enough to pay for itself. */
const RECORD_SLACK = 1.125;
const MIN_SLOTS = 8;

/** What never changes in a table. */
export interface Budget {
  /** The most words for slots and records. */
  words: number;
  shards: number;
  /** The words of a slot. */
  stride: number;
  hasRecords: boolean;
  /** The keys to keep room for. */
  capacity: number;
}

/** What the table must hold. */
export interface Demand {
  count: number;
  /** The keys of the fullest shard. */
  fullest: number;
  recordWords: number;
}

export interface Plan {
  slots: number;
  shardLimit: number;
  recordLimit: number;
  /** The words that the buffer must have. */
  words: number;
}

/** Returns the slots that each shard needs so that `capacity` keys, spread by chance, cause no rebuild. */
export function slotsFor({ capacity, shards }: Budget): number {
  const mean = capacity / shards;
  return Math.max(Math.ceil((mean + 4 * Math.sqrt(mean)) / LOAD), MIN_SLOTS);
}

/** Whether a shard of `slots` may take `count` keys while every lock is held. */
export function mayCrowd(slots: number, count: number): boolean {
  return count < slots * CROWDED_LOAD;
}

/**
 * Returns a plan with room to double, or as near to that as fits; or `undefined` if the demand itself does not. The
 * `present` slots stay as they are if they are neither too few nor too many, and then no key has to move.
 */
export function planFor(budget: Budget, demand: Demand, tight: boolean, present: number): Plan | undefined {
  const { count, fullest, recordWords } = demand;
  const row = budget.shards * budget.stride;
  const cost = (slots: number, records: number): number => slots * row + records * RECORD_SLACK;

  const slots = Math.max(Math.ceil(fullest / LOAD), 1);
  const doubled = Math.max(2 * slots, slotsFor(budget));
  const wishedSlots = !tight && slots <= present && present <= doubled ? present : doubled;
  // A rebuild visits every slot, so the room for new records grows with those too.
  const wishedRecords = budget.hasRecords ? 2 * recordWords + wishedSlots * budget.shards : 0;
  const least = cost(slots, recordWords);
  const share = Math.min((budget.words - least) / (cost(wishedSlots, wishedRecords) - least), 1);
  // Going back from tight takes more room than staying out of it, so that a table at the border does not flip.
  if (share >= (tight ? 1 / 4 : 1 / 8)) {
    const given = Math.floor(slots + share * (wishedSlots - slots));
    const recordLimit = given * row + Math.floor(recordWords + share * (wishedRecords - recordWords));
    return { slots: given, shardLimit: Math.floor(given * LOAD), recordLimit, words: recordLimit };
  }

  const meanSlots = Math.ceil(count / budget.shards / LOAD);
  const spare = budget.words / cost(meanSlots, recordWords);
  const wanted = Math.max(Math.floor(meanSlots * spare), Math.floor(fullest / CROWDED_LOAD) + 1);
  const given = Math.min(wanted, Math.floor((budget.words - recordWords) / row));
  // Only in a table of a few kilobytes can chance fill one shard while the totals fit.
  if (spare < 1 || given <= fullest) return undefined;
  return { slots: given, shardLimit: 0, recordLimit: 0, words: budget.words };
}
