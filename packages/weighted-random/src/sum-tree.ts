/** Below this total, a draw times the total would lose bits, so weights are read 2^600 times larger, exactly. */
export const TINY = 1e-200;
export const TWO_TO_600 = 4.149515568880993e180;

/**
 * Weights by slot, under a four-way tree of sums (Wong and Easton, 1980). Node 3 is the root, and node i has the
 * children 4i - 8 to 4i - 5. A sum is always made afresh from its children, never by subtracting, so the tree depends
 * only on the present weights, and so does a pick.
 */
export class SumTree {
  /** How many weights are above 0. */
  positives = 0;
  private sums: Float64Array = new Float64Array(8);
  /** The node of slot 0. */
  private leaves = 4;

  /** O(n). */
  constructor(weights: readonly number[] = []) {
    this.build(weights, weights.length);
    for (const weight of weights) this.positives += +(weight > 0);
  }

  get total(): number {
    return this.sums[3];
  }

  get(slot: number): number {
    return this.sums[this.leaves + slot];
  }

  /**
   * `slot` is at most one past the last that was set. A caller that will put the weight back says that it `isBrief`. That
   * leaves `positives` alone, and so works on a frozen tree.
   */
  set(slot: number, weight: number, isBrief = false): void {
    if (this.leaves + slot === this.sums.length) this.build(this.sums.subarray(this.leaves), slot + 1);
    const { sums } = this;
    let node = this.leaves + slot;
    if (!isBrief) this.positives += +(weight > 0) - +(sums[node] > 0);
    sums[node] = weight;
    while (node > 3) {
      const first = node & ~3;
      node = (node >> 2) + 2;
      sums[node] = sums[first] + sums[first + 1] + sums[first + 2] + sums[first + 3];
    }
  }

  /** Returns the slot that a draw in [0, 1) falls on, which has a positive weight if any has. */
  find(draw: number): number {
    const { sums, leaves } = this;
    const scale = sums[3] < TINY ? TWO_TO_600 : 1;
    let left = draw * (sums[3] * scale);
    let node = 3;
    while (node < leaves) {
      const first = 4 * node - 8;
      const a = sums[first] * scale;
      const b = sums[first + 1] * scale;
      const c = sums[first + 2] * scale;
      // Which child it is cannot be predicted, so it is computed with no branch.
      const pastA = +(left >= a);
      const pastB = +(left >= a + b);
      const pastC = +(left >= a + b + c);
      left -= pastA * a + pastB * b + pastC * c;
      node = first + pastA + pastB + pastC;
      // Rounding may carry it past the last child that has any weight.
      while (sums[node] === 0 && node > first) node--;
    }
    return node - leaves;
  }

  private build(weights: ArrayLike<number>, capacity: number): void {
    let leaves = 4;
    for (let width = 4; width < capacity; width *= 4) leaves += width;
    const sums = new Float64Array(4 * leaves - 8);
    sums.set(weights, leaves);
    for (let node = leaves - 1; node >= 3; node--) {
      const first = 4 * node - 8;
      sums[node] = sums[first] + sums[first + 1] + sums[first + 2] + sums[first + 3];
    }
    this.sums = sums;
    this.leaves = leaves;
  }
}

/** The most weights of a tree that has two levels. */
export const FEW_WEIGHTS = 16;

/** Returns exactly the `total` that a tree of up to `FEW_WEIGHTS` would have: its sums are rounded in fours. */
export function totalOfFew(weights: readonly number[]): number {
  let total = 0;
  let sum = 0;
  for (let slot = 0; slot < weights.length; slot++) {
    sum += weights[slot];
    if (slot % 4 < 3) continue;
    total += sum;
    sum = 0;
  }
  return total + sum;
}
