import { codedError } from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/concurrent-core";
import { type Encoder, errorFromText, errorToText } from "@heapworks/concurrent-core";
import type { Session } from "../server/session.js";
import { Consumer, type Taker } from "./consumer.js";
import { Idlers } from "./idlers.js";
import { Items } from "./items.js";
import { Leases } from "./leases.js";
import { Producer } from "./producer.js";
import { Wait } from "./wait.js";

interface HandleSettings {
  name: string;
  maxSize: number;
  lease: number;
  maxDeliveries: number;
}

const CLOSED = "closed";

function disconnectedError(call: string): Error {
  return codedError("ERR_CLOSED", call, "this handle is disconnected; open the queue again");
}

/** The parts of one open queue, and how they end. */
export class Handle<T> {
  readonly name: string;
  readonly maxSize: number;
  readonly maxDeliveries: number;
  readonly session: Session;
  readonly items: Items<T>;
  readonly leases: Leases;
  readonly producer: Producer;
  readonly consumer: Consumer<T>;
  readonly idlers: Idlers;
  private isConnected: boolean = true;
  /** The very error that this handle failed the queue with. */
  private failure: { error: unknown } | undefined;

  constructor(session: Session, encoder: Encoder<T>, settings: HandleSettings) {
    this.name = settings.name;
    this.maxSize = settings.maxSize;
    this.maxDeliveries = settings.maxDeliveries;
    this.session = session;
    this.items = new Items(encoder);
    this.leases = new Leases(session, settings.lease);
    this.producer = new Producer(session);
    this.consumer = new Consumer(session, this.leases, this.items);
    this.idlers = new Idlers(session, this.producer);
  }

  /** Returns this handle, unless it is disconnected. */
  use(call: string): this {
    if (!this.isConnected) throw disconnectedError(call);
    return this;
  }

  take(call: string, demand: Omit<Taker<T>, "wait">, options: WaitOptions | undefined): Taker<T> {
    const { consumer } = this.use(call);
    const taker: Taker<T> = { ...demand, wait: new Wait(call, options, () => consumer.forget(taker)) };
    consumer.add(taker);
    return taker;
  }

  /** Throws the error of a queue that has failed. */
  throwFailure(ending: string): void {
    if (ending !== CLOSED) throw this.failure ? this.failure.error : errorFromText(ending);
  }

  close(call: string, failure?: { error: unknown }): Promise<void> {
    const { session } = this.use(call);
    const ending = failure ? errorToText(failure.error) : CLOSED;
    return session.inOrder(async () => {
      const { result } = await session.step(call, "close", ending);
      if (result.letter() === "y") this.failure = failure;
    });
  }

  async disconnect(): Promise<void> {
    this.isConnected = false;
    for (const part of [this.producer, this.consumer, this.idlers]) part.stop(disconnectedError);
    await this.session.inOrder(async () => this.session.bell.hangUp());
  }
}
