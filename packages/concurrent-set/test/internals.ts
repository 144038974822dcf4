// All that these tests know of the package's private members and its layout.
import assert from "node:assert/strict";
import { range } from "@heapworks/testing/random";
import { GENERATION, lockOf, TOP } from "../src/table/layout";

export const rebuildsOf = ({ table }) => table.control[GENERATION];
export const slotsOf = ({ table }) => table.space.current();
export const keysInFullestShard = ({ table }) => table.space.demand().fullest;
export const valueColumnOf = ({ table }) => table.values;

/** Takes a shard's lock and keeps it, as a thread does that stops in mid-call. */
export const holdShard = ({ table }, shard) => table.locks.lock("test", shard);
export const releaseShard = ({ table }, shard) => table.locks.unlock(shard);
export const holderOfShard = ({ table }, shard) => table.locks.holderOf(shard);

export function replaceHash({ table }, hash) {
  const stage = table.keys.stage.bind(table.keys);
  table.keys.stage = (call, key) => hash(stage(call, key));
}

/** Calls `listener` in place of waiting for a thread that is in the way. */
export function onWait({ table }, listener) {
  table.locks.watchdog.isOverdue = listener;
}

/** Calls `listener` each time that the handle has found a thread in its way. */
export function afterEachLook({ table }, listener) {
  const { watchdog } = table.locks;
  const isOverdue = watchdog.isOverdue.bind(watchdog);
  watchdog.isOverdue = (obstacle) => [isOverdue(obstacle), listener()][0];
}

/** Rebuilds the table with no gaps, and returns how many words it then uses beyond those that it has counted. */
export function uncountedWords({ table: { space, control } }) {
  const plan = { slots: space.current().length, shardLimit: 0, recordLimit: 0 };
  space.rebuild(space.grownTo(0), plan, space.demand().recordWords);
  return control[TOP] - space.current().end - space.demand().recordWords;
}

/** Runs `work`, and returns the most times that it renewed one hold of a shard. */
export function mostRenewals({ table: { locks, control } }, work) {
  const versionOf = (shard) => control[lockOf(shard) + 1];
  const released = range(locks.shards).map(versionOf);
  const unlock = locks.unlock.bind(locks);
  let most = 0;
  locks.unlock = (shard) => {
    most = Math.max(most, (versionOf(shard) - released[shard]) / 2);
    unlock(shard);
    released[shard] = versionOf(shard);
  };
  work();
  return most;
}

/** Calls `listener` with each shard that the handle locks alone, and fails if it locks them all. */
export function onLock({ table: { locks } }, listener) {
  const lock = locks.lock.bind(locks);
  locks.lock = (call, shard) => lock(call, shard, listener(shard));
  locks.withAll = () => assert.fail("it stopped the whole table");
}
