import { builtinModule } from "../threads/this-thread.js";

interface Timers {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  setInterval(callback: () => void, milliseconds: number): unknown;
  clearInterval(timer: unknown): void;
}

const POLL_MS = 100;

/** The global timers may be fakes. Node's own are the real ones. */
export function realTimers(): Timers {
  return builtinModule<Timers>("node:timers") ?? (globalThis as Timers);
}

/** Calls `look` ten times a second without keeping a process alive, and returns a function that stops that. */
export function pollInBackground(look: () => void): () => void {
  const timers = realTimers();
  const timer = timers.setInterval(look, POLL_MS);
  (timer as { unref?(): void }).unref?.();
  return () => timers.clearInterval(timer);
}
