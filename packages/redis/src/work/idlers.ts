import type { WaitOptions } from "@heapworks/concurrent-core";
import type { Session } from "../server/session.js";
import { IDLE } from "../wire-format.js";
import type { Producer } from "./producer.js";
import { Wait } from "./wait.js";

/** A handle's calls of `idle`. */
export class Idlers {
  private readonly session: Session;
  private readonly producer: Producer;
  private readonly waits: Set<Wait<void>> = new Set();
  private readonly scheduleCheck: () => void;

  constructor(session: Session, producer: Producer) {
    this.session = session;
    this.producer = producer;
    this.scheduleCheck = session.schedulerOf(() => this.check());
  }

  add(options: WaitOptions | undefined): Promise<void> {
    const wait: Wait<void> = new Wait("idle", options, () => {
      if (this.waits.delete(wait) && this.waits.size === 0) this.session.notifier.cancel(this.checkSoon);
    });
    this.waits.add(wait);
    this.checkSoon();
    return wait.promise;
  }

  stop(errorFor: (call: string) => Error): void {
    for (const wait of this.waits) wait.reject(errorFor("idle"));
  }

  private readonly checkSoon = (): void => {
    this.producer.onNonePending = undefined;
    this.scheduleCheck();
  };

  private async check(): Promise<void> {
    const waits = [...this.waits];
    if (waits.length === 0) return;
    try {
      const reply = await this.session.request("idle", "status", "", IDLE);
      const { holds } = reply;
      const isIdle = holds & IDLE && this.producer.pending === 0;
      for (const wait of waits) isIdle ? wait.resolve() : wait.notYet();
      if (this.waits.size === 0 || isIdle) return;
      // If only this handle's own enqueues are left, no notification will come.
      if (holds & IDLE) this.producer.onNonePending = this.checkSoon;
      else this.session.notifier.sleep(this.checkSoon, reply);
    } catch (error) {
      for (const wait of waits) wait.reject(error);
    }
  }
}
