import { checkOptions } from "@heapworks/checks";
import type { Scheduler } from "../line/scheduler.js";
import { MapLoop, type Results } from "./map-loop.js";
import { MAP_OPTIONS, type MapOptions, type MapPlan, planOf } from "./options.js";

class AllResults<R> implements Results<R> {
  readonly list: R[] = [];

  hasRoomFor(): boolean {
    return true;
  }

  put(index: number, result: R): void {
    // A write far past the end would turn the array into a dictionary.
    while (this.list.length < index) this.list.push(result);
    this.list[index] = result;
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
  return results.list;
}
