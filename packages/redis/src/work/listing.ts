/**
 * One result of `failures()`. It follows which of its failures this process has since removed, and so knows where the
 * others now are in the list, unless someone else has removed any. The counts are a Fenwick tree, made on first use.
 */
export class Listing {
  size: number = 0;
  private readonly removed: Set<number> = new Set();
  private counts: Int32Array | undefined;

  /** Returns the position of the failure that was listed at `index`, or `undefined` if it is known to be gone. O(log n). */
  positionOf(index: number): number | undefined {
    if (this.removed.has(index)) return undefined;
    let position = index;
    for (let node = index; node > 0; node -= node & -node) position -= this.counts?.[node] ?? 0;
    return position;
  }

  /** O(log n). */
  noteRemoved(index: number): void {
    if (this.removed.has(index)) return;
    this.removed.add(index);
    this.counts ??= new Int32Array(this.size + 1);
    for (let node = index + 1; node <= this.size; node += node & -node) this.counts[node]++;
  }
}
