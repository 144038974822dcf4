/** The ways to reach the event loop. A host may lack any of them. */
export interface LoopHost {
  setImmediate?(callback: () => void): unknown;
  setTimeout?(callback: () => void): unknown;
  clearImmediate?(timer: unknown): void;
  clearTimeout?(timer: unknown): void;
  MessageChannel?: new () => Record<"port1" | "port2", MessagePort>;
}

/** Any timer but Node's own immediate may be an unknown fake, or slowed down in a hidden tab, so a message races it. */
export function raceTimer(timer: unknown, callback: () => void): void {
  const { MessageChannel } = globalThis as LoopHost;
  if (Object(timer)._onImmediate || !MessageChannel) return;
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}

/** Calls `callback` once, when the event loop has turned, or in a microtask on a host with no timer. */
export function afterLoopTurn(callback: () => void): void {
  const host = globalThis as LoopHost;
  const start = host.setImmediate ?? host.setTimeout;
  const clear = host.setImmediate ? host.clearImmediate : host.clearTimeout;
  let isCalled = false;
  const once = (): void => {
    if (isCalled) return;
    isCalled = true;
    clear?.(timer);
    callback();
  };
  const timer = start?.(once);
  if (start) raceTimer(timer, once);
  else Promise.resolve().then(once);
}
