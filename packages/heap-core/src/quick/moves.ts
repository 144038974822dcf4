/*
 * When a `QuickHeap` moves its entries. They are all in a flat heap, or all on a ladder. A move is O(n), so each follows
 * a number of calls in proportion to n on the slower side: the heap rents before it buys. It keeps one count for each way,
 * and one limit.
 *
 *   to the ladder, by pops     `largeFlatPops` counts the pops of a flat heap of over MANY entries. The move comes when
 *                              they have lost as much time as it costs, which `popsToRepay` gives.
 *   to the ladder, by pushes   A heap that has a ladder already need not wait for pops, and moves at the push that takes it
 *                              past `flatLimit`. The fewer entries there are by then, the less is sifted in vain.
 *   back, by pushes            `smallLadderPushes` counts the pushes to a ladder of under FEW entries. The move comes
 *                              after MANY.
 *   back, by ties              No bucket can split equal keys, so a heap in which most tie is flat, and stays so for about
 *                              as many pops as it has entries.
 */

/** The ladder is the faster from about this many entries. */
export const MANY = 512;
/** The flat heap is the faster up to about this many. The gap keeps a heap near either size from moving to and fro. */
export const FEW: number = MANY / 2;
/** The `flatLimit` as a rule: well past MANY, so that a heap that only touches that size stays flat. */
export const USUAL_LIMIT: number = 2 * MANY;
/** The `flatLimit` of a heap that is likely to grow large: it did so last time, or has a large `capacity`. */
export const EARLY_LIMIT: number = MANY / 8;

/** A new ladder needs new memory, which costs about as much as this many pops gain by it. */
const POPS_TO_REPAY_LADDER = 16_384;

/** Moving the entries costs about as much as popping a sixteenth of them. */
export function popsToRepay(size: number, needsLadder: boolean): number {
  return (needsLadder ? POPS_TO_REPAY_LADDER : MANY) + (size >> 4);
}

/**
 * Whether half of some pairs of keys, spread over a heap, tie. Those at Infinity make no pop cheaper: they leave last.
 */
export function mostlyTie(keys: readonly number[], size: number): boolean {
  const stride = size >> 6;
  let ties = 0;
  for (let pair = 0; pair < 32; pair++) {
    const key = keys[2 * pair * stride];
    if (key < Infinity && key === keys[(2 * pair + 1) * stride]) ties++;
  }
  return ties >= 16;
}
