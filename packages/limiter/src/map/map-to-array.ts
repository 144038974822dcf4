import { checkOptions } from "@heapworks/checks";
import type { Scheduler } from "../line/scheduler.js";
import { MapLoop, type Results } from "./map-loop.js";
import { MAP_OPTIONS, type MapOptions, type MapPlan, planOf } from "./options.js";

const CHUNK = 1024;

/** One array would be copied each time it grew, and a write far past its end would turn it into a dictionary. */
class AllResults<R> implements Results<R> {
  readonly wantsEarlier: boolean = false;
  private readonly chunks: R[][] = [];

  hasRoomFor(): boolean {
    return true;
  }

  put(index: number, result: R): void {
    const chunk = Math.floor(index / CHUNK);
    this.chunks[chunk] ??= [];
    this.chunks[chunk][index % CHUNK] = result;
  }

  toArray(): R[] {
    return ([] as R[]).concat(...this.chunks);
  }
}

/** The body of `Limiter.map`. */
export async function mapToArray<T, R>(
  scheduler: Scheduler,
  items: MapPlan<T, R>["items"],
  fn: MapPlan<T, R>["fn"],
  options: MapOptions<T>,
): Promise<Awaited<R>[]> {
  checkOptions("map", options, MAP_OPTIONS);
  const results = new AllResults<Awaited<R>>();
  await new MapLoop(scheduler, planOf("map", scheduler, items, fn, options), results).run();
  return results.toArray();
}
