import type { SumTree } from "./sum-tree.js";

/** A cut, from 0 to 1, is packed as a fraction of 2^30. */
const SCALE = 0x4000_0000;
/** Up to this many columns, the cuts are in the cache anyway, and comparing with them takes fewer steps. */
const CACHED_COLUMNS = 8191;

/**
 * Walker's alias method, built in O(n) as by Vose (1991). Each item of positive weight has a column of equal width,
 * which gives that item below its cut, and its alias from there up.
 */
export class AliasColumns<T> {
  private readonly items: T[] = [];
  private readonly cuts: Float64Array;
  /** Each column's alias, under the leading bits of its cut. So small a table keeps a large one in the cache. */
  private readonly packed: Int32Array;
  private readonly aliasMask: number;

  constructor(items: readonly T[], tree: SumTree) {
    const count = tree.positives;
    const cuts = new Float64Array(count);
    const aliases = new Int32Array(count);
    const short: number[] = [];
    const tall: number[] = [];
    for (let slot = 0; slot < items.length; slot++) {
      if (tree.get(slot) === 0) continue;
      const column = this.items.push(items[slot]) - 1;
      // Dividing first keeps the very large and the very small in range.
      cuts[column] = (tree.get(slot) / tree.total) * count;
      aliases[column] = column;
      (cuts[column] < 1 ? short : tall).push(column);
    }
    // A column that is left over is full but for rounding, and stays its own alias.
    while (short.length > 0 && tall.length > 0) {
      const taker = short.pop() as number;
      const giver = tall[tall.length - 1];
      aliases[taker] = giver;
      cuts[giver] = cuts[giver] + cuts[taker] - 1;
      if (cuts[giver] < 1) short.push(tall.pop() as number);
    }
    this.cuts = cuts;
    this.aliasMask = (1 << (32 - Math.clz32(count))) - 1;
    this.packed = aliases.map((alias, column) => (Math.min(cuts[column] * SCALE, SCALE - 1) & ~this.aliasMask) | alias);
  }

  /**
   * One draw gives both the column, by its whole part, and the height in it, by its fraction. The item is the column's own
   * if the height is below the cut, and otherwise its alias. There is at least one column.
   */
  itemAt(draw: number): T {
    const { packed, aliasMask } = this;
    const scaled = draw * packed.length;
    const column = scaled | 0;
    const height = scaled - column;
    const word = packed[column];
    const alias = word & aliasMask;
    // Which side it is cannot be predicted, so a mask chooses: `a ^ ((a ^ b) & mask)` is `b` for -1, and `a` for 0.
    if (aliasMask > CACHED_COLUMNS) {
      // The leading bits of the height and the cut nearly always differ, and then `cuts` need not be fetched from memory.
      const heightOverCut = ((height * SCALE) & ~aliasMask) - (word - alias);
      if (heightOverCut !== 0) return this.items[alias ^ ((alias ^ column) & (heightOverCut >> 31))];
    }
    const belowCutMask = +(height >= this.cuts[column]) - 1;
    return this.items[alias ^ ((alias ^ column) & belowCutMask)];
  }
}
