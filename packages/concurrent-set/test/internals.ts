// All that these tests know of the package's private members and its layout.
import { GENERATION, TOP } from "../src/table/layout";

export const rebuildsOf = ({ table }) => table.control[GENERATION];
export const slotsOf = ({ table }) => table.space.current();
export const keysInFullestShard = ({ table }) => table.space.demand().fullest;
export const valueColumnOf = ({ table }) => table.values;

/** Takes a shard's lock and keeps it, as a thread does that stops in mid-call. */
export const holdShard = ({ table }, shard) => table.locks.lock("test", shard);
export const holderOfShard = ({ table }, shard) => table.locks.holderOf(shard);

export function replaceHash({ table }, hash) {
  table.keys.hash = hash;
}

/** Calls `listener` in place of waiting for a thread that is in the way. */
export function onWait({ table }, listener) {
  table.locks.watchdog.isOverdue = listener;
}

/** Rebuilds the table with no gaps, and returns how many words it then uses beyond those that it has counted. */
export function uncountedWords({ table: { space, control } }) {
  const plan = { slots: space.current().length, shardLimit: 0, recordLimit: 0 };
  space.rebuild(space.grownTo(0), plan, space.demand().recordWords);
  return control[TOP] - space.current().end - space.demand().recordWords;
}
