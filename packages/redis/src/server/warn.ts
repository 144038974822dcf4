let warned: WeakMap<object, Set<string>> | undefined;

/** Says once for each client and `topic` that its queues work, but worse than they should. */
export function warnOnce(client: object, topic: string, text: string): void {
  warned ??= new WeakMap();
  const topics = warned.get(client) ?? new Set();
  if (topics.has(topic)) return;
  warned.set(client, topics.add(topic));
  process.emitWarning(`@heapworks/redis ${text}.`, "HeapworksWarning");
}
