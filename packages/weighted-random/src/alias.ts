// Walker's alias method, built in O(n) as by Vose (1991). Each item of positive weight has a column of equal width, which
// gives that item below its cut, and its alias from there up.

/** A cut, from 0 to 1, is packed as a fraction of 2^30. */
const SCALE = 0x4000_0000;
/** Up to this many columns, the cuts are in the cache anyway, and comparing with them takes fewer steps. */
const CACHED_COLUMNS = 8191;

export interface Columns<T> {
  /**
   * One draw gives both the column, by its whole part, and the height in it, by its fraction. The item is the column's own
   * if the height is below the cut, and otherwise its alias.
   */
  itemAt(draw: number): T;
}

/** Returns the columns of some items, or `undefined` if no weight is positive. */
export function columnsOf<T>(all: readonly T[], weights: readonly number[], total: number): Columns<T> | undefined {
  let count = 0;
  for (let slot = 0; slot < all.length; slot++) count += +(weights[slot] > 0);
  if (count === 0) return undefined;
  const cuts = Array<number>(count);
  const aliases = Array<number>(count);
  // Two stacks in one array: the short columns from its start, and the tall ones from its end.
  const waiting = Array<number>(count);
  let shorts = 0;
  let tall = count;
  for (let slot = 0, column = 0; column < count; slot++) {
    if (weights[slot] === 0) continue;
    // Dividing first keeps the very large and the very small in range.
    cuts[column] = (weights[slot] / total) * count;
    aliases[column] = column;
    waiting[cuts[column] < 1 ? shorts++ : --tall] = column++;
  }
  // A column that is left over is full but for rounding, and stays its own alias.
  while (shorts > 0 && tall < count) {
    const taker = waiting[--shorts];
    const giver = waiting[tall];
    aliases[taker] = giver;
    cuts[giver] = cuts[giver] + cuts[taker] - 1;
    if (cuts[giver] < 1) waiting[shorts++] = waiting[tall++];
  }
  const items = count === all.length ? all : all.filter((_, slot) => weights[slot] > 0);
  return count > CACHED_COLUMNS ? new PackedColumns(items, cuts, aliases) : new PlainColumns(items, cuts, aliases);
}

/** Plain arrays are much cheaper to make than typed ones, and smaller while they are short. */
class PlainColumns<T> implements Columns<T> {
  private readonly items: readonly T[];
  private readonly cuts: readonly number[];
  private readonly aliases: readonly number[];

  constructor(items: readonly T[], cuts: number[], aliases: number[]) {
    this.items = items;
    this.cuts = cuts;
    this.aliases = aliases;
  }

  itemAt(draw: number): T {
    const scaled = draw * this.cuts.length;
    const column = scaled | 0;
    return this.items[either(this.aliases[column], column, +(scaled - column >= this.cuts[column]) - 1)];
  }
}

class PackedColumns<T> implements Columns<T> {
  private readonly items: readonly T[];
  private readonly cuts: Float64Array;
  /** Each column's alias, under the leading bits of its cut. So small a table keeps a large one in the cache. */
  private readonly packed: Int32Array;
  private readonly aliasMask: number;

  constructor(items: readonly T[], cuts: number[], aliases: number[]) {
    const aliasMask = (1 << (32 - Math.clz32(cuts.length))) - 1;
    this.items = items;
    this.cuts = new Float64Array(cuts);
    this.packed = new Int32Array(aliases).map(
      (alias, column) => (Math.min(cuts[column] * SCALE, SCALE - 1) & ~aliasMask) | alias,
    );
    this.aliasMask = aliasMask;
  }

  itemAt(draw: number): T {
    const { packed, aliasMask } = this;
    const scaled = draw * packed.length;
    const column = scaled | 0;
    const height = scaled - column;
    const word = packed[column];
    const alias = word & aliasMask;
    // The leading bits of the height and the cut nearly always differ, and then `cuts` need not be fetched from memory.
    const heightOverCut = ((height * SCALE) & ~aliasMask) - (word - alias);
    const belowCutMask = heightOverCut === 0 ? +(height >= this.cuts[column]) - 1 : heightOverCut >> 31;
    return this.items[either(alias, column, belowCutMask)];
  }
}

/** Returns `a` if `mask` is 0, and `b` if it is -1. Which side of a cut a draw falls cannot be predicted, so no branch asks. */
function either(a: number, b: number, mask: number): number {
  return a ^ ((a ^ b) & mask);
}
