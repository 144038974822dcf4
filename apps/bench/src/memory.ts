import { GCProfiler, getHeapStatistics } from "node:v8";

function liveBytes(): number {
  // An array buffer is given back one collection after its owner.
  for (let i = 0; i < 3; i++) globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Holds what is being measured, and through `make` its inputs, so that the collector takes neither. */
const kept: unknown[] = [];

/** Returns the bytes that the result of `make` holds. */
export function retainedBytes(make: () => unknown): number {
  const before = liveBytes();
  kept.push(make, make());
  return liveBytes() - before;
}

/** Returns the bytes that one warmed-up call of `work` allocates, garbage included. */
export function allocatedBytes(work: (slice: number) => unknown): number {
  // A middle tier of the compiler boxes numbers that the last one does not, and V8 takes a while to get past it.
  for (let i = 0; i < 200; i++) work(i);
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  work(0);
  const grown = getHeapStatistics().used_heap_size - before;
  return profiler
    .stop()
    .statistics.reduce(
      (sum, { beforeGC, afterGC }) => sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      grown,
    );
}
