import { type Region, wholeBlocks } from "@heapworks/shared-memory/internal";

/** The arrays of a body, in order, each as its type and its length. */
export type Plan = Record<string, readonly [type: Int32ArrayConstructor | Float64ArrayConstructor, length: number]>;

export type Views<P extends Plan> = {
  readonly [Name in keyof P]: P[Name][0] extends Int32ArrayConstructor ? Int32Array : Float64Array;
};

export function bytesOf(plan: Plan): number {
  return Object.values(plan).reduce((sum, [type, length]) => sum + wholeBlocks(type.BYTES_PER_ELEMENT * length), 0);
}

/** Lays the arrays over a body, each starting on a padded block of its own. */
export function viewsOf<P extends Plan>(plan: P, { buffer, start }: Region<unknown>): Views<P> {
  const views = Object.entries(plan).map(([name, [type, length]]) => {
    const view = new (type as Int32ArrayConstructor)(buffer, start, length);
    start += wholeBlocks(view.byteLength);
    return [name, view];
  });
  return Object.fromEntries(views);
}
