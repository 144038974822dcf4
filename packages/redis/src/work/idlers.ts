import type { WaitOptions } from "@heapworks/concurrent-core";
import { IDLE } from "../server/bell.js";
import type { Session } from "../server/session.js";
import type { Producer } from "./producer.js";
import { Wait } from "./wait.js";

/** A handle's calls of `idle`. */
export class Idlers {
  private readonly session: Session;
  private readonly producer: Producer;
  private readonly waits: Set<Wait<void>> = new Set();
  private hasTurn: boolean = false;

  constructor(session: Session, producer: Producer) {
    this.session = session;
    this.producer = producer;
  }

  add(options: WaitOptions | undefined): Promise<void> {
    const wait: Wait<void> = new Wait("idle", options, () => {
      if (this.waits.delete(wait) && this.waits.size === 0) this.session.bell.cancel(this.askForTurn);
    });
    this.waits.add(wait);
    this.askForTurn();
    return wait.promise;
  }

  stop(errorFor: (call: string) => Error): void {
    for (const wait of this.waits) wait.reject(errorFor("idle"));
  }

  private readonly askForTurn = (): void => {
    this.producer.onDrained = undefined;
    if (this.hasTurn) return;
    this.hasTurn = true;
    this.session.turn(() => this.look());
  };

  private async look(): Promise<void> {
    this.hasTurn = false;
    const waits = [...this.waits];
    if (waits.length === 0) return;
    try {
      const reply = await this.session.step("idle", "look", "", IDLE);
      const { holds } = reply;
      const isIdle = holds & IDLE && this.producer.pending === 0;
      for (const wait of waits) isIdle ? wait.resolve() : wait.notYet();
      if (this.waits.size === 0 || isIdle) return;
      if (holds & IDLE) this.producer.onDrained = this.askForTurn;
      else this.session.bell.sleep(this.askForTurn, reply);
    } catch (error) {
      for (const wait of waits) wait.reject(error);
    }
  }
}
