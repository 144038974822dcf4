import { checkCount, forEachEntry } from "@heapworks/checks";
import { KeyMap } from "@heapworks/heap-core/internal";
import { FEW_WEIGHTS, SumTree, totalOfFew } from "./sum-tree.js";
import { checkWeight } from "./weight.js";

/**
 * Distinct items in slots, and their weights. A map and a tree would be most of the time and memory that a few items
 * take. So those are found by a search, and their weights lie in a plain array until a call needs the tree.
 */
export class Weights<T> {
  items: T[] = [];
  private slots: KeyMap<T, number> | undefined = undefined;
  /** The search again, on the array itself. Through a deep proxy, `items` has only proxies of the objects in it. */
  private searchRaw: ((item: T) => number) | undefined = undefined;
  private weights: number[] | SumTree;

  constructor(call: string, entries: Iterable<readonly [T, number]>) {
    const weights: number[] = [];
    forEachEntry(call, entries, (item, weight) => {
      const slot = this.slotOf(item);
      if (slot < 0) weights[this.append(call, item)] = checkWeight(call, weight);
      else weights[slot] += checkWeight(call, weight);
    });
    const isFew = weights.length <= FEW_WEIGHTS;
    // A copy has none of the room to grow that pushes leave.
    if (isFew) this.items = this.items.slice();
    if (isFew && this.items.some(isObject)) this.searchRaw = Array.prototype.indexOf.bind(this.items);
    this.weights = isFew ? weights.slice() : new SumTree(weights);
  }

  get total(): number {
    const { weights } = this;
    return Array.isArray(weights) ? totalOfFew(weights) : weights.total;
  }

  /** If this is frozen before it has a tree, each call makes a new one, which only a reader may use. */
  get tree(): SumTree {
    if (!Array.isArray(this.weights)) return this.weights;
    const tree = new SumTree(this.weights);
    if (!Object.isFrozen(this)) this.weights = tree;
    return tree;
  }

  at(slot: number): number {
    const { weights } = this;
    return Array.isArray(weights) ? weights[slot] : weights.get(slot);
  }

  /** Returns the weights by slot, for reading only. */
  list(): readonly number[] {
    const { weights } = this;
    return Array.isArray(weights) ? weights : this.items.map((_, slot) => weights.get(slot));
  }

  /** Returns the slot of `item`, or -1. */
  slotOf(item: T): number {
    if (this.slots) return this.slots.get(item) ?? -1;
    const { items } = this;
    for (let slot = 0; slot < items.length; slot++)
      if (items[slot] === item || (item !== item && items[slot] !== items[slot])) return slot;
    return this.searchRaw?.(item) ?? -1;
  }

  /** Gives a new item the next slot, and returns it. The caller sets its weight. */
  append(call: string, item: T): number {
    const { items } = this;
    const slot = checkCount(call, "size", items.length + 1) - 1;
    items.push(item);
    if (this.slots) this.slots.set(item, slot);
    else if (slot === FEW_WEIGHTS) this.index();
    return slot;
  }

  /** Gives up the search for a map, and returns the tree. Whoever changes the weights calls it first. */
  unfold(): SumTree {
    if (!this.slots) this.index();
    return this.tree;
  }

  /** Removes the item in `slot`, and puts the last one there. */
  remove(slot: number): void {
    const { items, slots, tree } = this;
    const [item, last] = [items[slot], items.length - 1];
    tree.set(slot, tree.get(last));
    tree.set(last, 0);
    items[slot] = items[last];
    slots?.set(items[last], slot);
    items.pop();
    slots?.delete(item);
  }

  entries(): [T, number][] {
    return this.items.map((item, slot) => [item, this.at(slot)]);
  }

  private index(): void {
    this.slots = new KeyMap();
    for (const [slot, item] of this.items.entries()) this.slots.set(item, slot);
  }
}

function isObject(item: unknown): boolean {
  return typeof item === "object";
}
