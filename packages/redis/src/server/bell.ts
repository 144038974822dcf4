import type { Listener } from "./link.js";
import type { Address } from "./run-script.js";

// What a waiter may want of the queue. They are the bits of bell.lua.
export const ITEM: number = 1;
/** There is room, or the queue is closed. */
export const ROOM: number = 2;
/** Nothing is queued or leased. */
export const IDLE: number = 4;
/** The queue is closed, and nothing is queued. */
export const DRAINED: number = 8;
/** The queue is closed and idle. */
export const FINISHED: number = 16;

/** A sleeper looks again after this many milliseconds at most, in case the listener or the queue has gone. */
const LONGEST_SLEEP = 3000;
/** How long the listener stays open after the last sleeper has gone, and how long a failed one rests. */
const LINGER = 1000;

/** Wakes a handle's waiters when the queue may have what they want. */
export class Bell {
  private readonly address: Address;
  private readonly sleepers: Set<() => void> = new Set();
  /** How often the bell had rung by the last reply. */
  private rings: number = 0;
  private listener: Listener | undefined;
  private isListening: boolean = false;
  /** Wakes the sleepers, or closes the listener if there are none. */
  private timer: NodeJS.Timeout | undefined;

  constructor(address: Address) {
    this.address = address;
  }

  /** Calls `wake` once: at the first ring after a reply, or when that reply said that time would bring a change. */
  sleep(wake: () => void, { rings, nextChange }: { rings: number; nextChange: number }): void {
    const time = rings === this.rings ? nextChange : 0;
    this.sleepers.add(wake);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.wakeAll(), Math.ceil(Math.max(0, Math.min(time, LONGEST_SLEEP))));
    if (!this.isListening) void this.listen();
  }

  cancel(wake: () => void): void {
    if (this.sleepers.delete(wake) && this.sleepers.size === 0) this.linger();
  }

  /** Takes the count of rings from a reply. */
  hear(rings: number): void {
    if (rings === this.rings) return;
    this.rings = rings;
    this.wakeAll();
  }

  /** Closes the listener. The next sleeper opens another. */
  hangUp(): void {
    if (this.sleepers.size === 0) clearTimeout(this.timer);
    this.listener?.close();
    this.listener = undefined;
    this.isListening = false;
  }

  private wakeAll(): void {
    if (this.sleepers.size === 0) return;
    const sleepers = [...this.sleepers];
    this.sleepers.clear();
    this.linger();
    for (const wake of sleepers) wake();
  }

  private linger(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.hangUp(), LINGER).unref();
  }

  private async listen(): Promise<void> {
    const { link, keys } = this.address;
    let listener = this.listener;
    this.isListening = true;
    try {
      listener = this.listener ??= link.openListener();
      while (this.sleepers.size > 0) {
        const { rings } = this;
        const rang = await listener.read(keys[keys.length - 1], `0-${rings}`, LONGEST_SLEEP);
        if (listener !== this.listener) return;
        if (rang && rings === this.rings) this.wakeAll();
      }
      this.isListening = false;
    } catch {
      // The sleepers' own steps report a server that is down. If only this connection failed, they go on by the timer.
      await new Promise((resolve) => setTimeout(resolve, LINGER).unref());
      if (listener !== this.listener) return;
      this.hangUp();
      this.wakeAll();
    }
  }
}
