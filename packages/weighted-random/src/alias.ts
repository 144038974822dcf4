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
  // The cut of each column, and then its alias. Only with `new` does V8 learn to make this an array of floats at once.
  const cells = new Array<number>(2 * count);
  // Two stacks in one array: the short columns from its start, and the tall ones from its end.
  const waiting = new Array<number>(count);
  let shorts = 0;
  let tall = count;
  for (let slot = 0, column = 0; column < count; slot++) {
    if (weights[slot] === 0) continue;
    // Dividing first keeps the very large and the very small in range.
    cells[2 * column] = (weights[slot] / total) * count;
    cells[2 * column + 1] = column;
    waiting[cells[2 * column] < 1 ? shorts++ : --tall] = column++;
  }
  // A column that is left over is full but for rounding, and stays its own alias.
  while (shorts > 0 && tall < count) {
    const taker = waiting[--shorts];
    const giver = waiting[tall];
    cells[2 * taker + 1] = giver;
    cells[2 * giver] = cells[2 * giver] + cells[2 * taker] - 1;
    if (cells[2 * giver] < 1) waiting[shorts++] = waiting[tall++];
  }
  const items = count === all.length ? all : all.filter((_, slot) => weights[slot] > 0);
  return count > CACHED_COLUMNS ? new PackedColumns(items, cells) : new PlainColumns(items, cells);
}

/** A plain array is much cheaper to make than a typed one, and smaller while it is short. */
class PlainColumns<T> implements Columns<T> {
  private readonly items: readonly T[];
  private readonly cells: readonly number[];
  private readonly count: number;

  constructor(items: readonly T[], cells: readonly number[]) {
    this.items = items;
    this.cells = cells;
    this.count = items.length;
  }

  itemAt(draw: number): T {
    const { cells } = this;
    const scaled = draw * this.count;
    const column = scaled | 0;
    const cut = column << 1;
    return this.items[either(cells[cut | 1] | 0, column, +(scaled - column >= cells[cut]) - 1)];
  }
}

class PackedColumns<T> implements Columns<T> {
  private readonly items: readonly T[];
  private readonly cuts: Float64Array;
  /** Each column's alias, under the leading bits of its cut. So small a table keeps a large one in the cache. */
  private readonly packed: Int32Array;
  private readonly aliasMask: number;

  constructor(items: readonly T[], cells: readonly number[]) {
    const count = items.length;
    this.items = items;
    this.cuts = new Float64Array(count).map((_, column) => cells[2 * column]);
    this.aliasMask = (1 << (32 - Math.clz32(count))) - 1;
    this.packed = new Int32Array(count).map(
      (_, column) => (Math.min(cells[2 * column] * SCALE, SCALE - 1) & ~this.aliasMask) | cells[2 * column + 1],
    );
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
