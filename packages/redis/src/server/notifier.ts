import { notificationsKeyOf } from "../keys.js";
import type { Reply } from "../wire-format.js";
import type { Listener } from "./link.js";
import type { Address } from "./run-script.js";

/** A sleeper looks again after this many milliseconds at most, in case the listener or the queue has gone. */
const LONGEST_SLEEP = 3000;
/** How long the listener stays open after the last sleeper has gone, and how long a failed one rests. */
const LINGER = 1000;

/**
 * Wakes a handle's waiters when the queue may have what they want. It is the client's side of
 * `lua/lib/notifications.lua`: the listener reads the stream after the last id that a reply has shown.
 */
export class Notifier {
  private readonly address: Address;
  private readonly sleepers: Set<() => void> = new Set();
  /** How many notifications the queue had sent by the last reply. */
  private notifications: number = 0;
  private listener: Listener | undefined;
  private isListening: boolean = false;
  /** Wakes the sleepers, or closes the listener if there are none. */
  private timer: NodeJS.Timeout | undefined;

  constructor(address: Address) {
    this.address = address;
  }

  /**
   * Calls `wake` once: at the first notification after a reply, or when that reply said that time would bring a change.
   */
  sleep(wake: () => void, { notifications, nextChange }: Reply): void {
    // If a notification has come since this reply, it wakes at once. All sleepers share one timer, which the latest
    // sets.
    const time = notifications === this.notifications ? nextChange : 0;
    this.sleepers.add(wake);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.wakeAll(), Math.ceil(Math.max(0, Math.min(time, LONGEST_SLEEP))));
    if (!this.isListening) void this.listen();
  }

  cancel(wake: () => void): void {
    if (this.sleepers.delete(wake) && this.sleepers.size === 0) this.linger();
  }

  /** Takes the count of notifications from a reply. */
  hear(notifications: number): void {
    if (notifications === this.notifications) return;
    this.notifications = notifications;
    this.wakeAll();
  }

  /** Closes the listener. The next sleeper opens another. */
  closeListener(): void {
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
    this.timer = setTimeout(() => this.closeListener(), LINGER).unref();
  }

  private async listen(): Promise<void> {
    const { link, keys } = this.address;
    let listener = this.listener;
    this.isListening = true;
    try {
      listener = this.listener ??= link.openListener();
      while (this.sleepers.size > 0) {
        const { notifications } = this;
        const isNotified = await listener.read(notificationsKeyOf(keys), `0-${notifications}`, LONGEST_SLEEP);
        if (listener !== this.listener) return;
        if (isNotified && notifications === this.notifications) this.wakeAll();
      }
      this.isListening = false;
    } catch {
      // The sleepers' own requests report a server that is down. If only this connection failed, they go on by the
      // timer.
      await new Promise((resolve) => setTimeout(resolve, LINGER).unref());
      if (listener !== this.listener) return;
      this.closeListener();
      this.wakeAll();
    }
  }
}
