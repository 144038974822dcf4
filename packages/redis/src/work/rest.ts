import type { Session } from "../server/session.js";
import { ITEM, LOOK_TIME, type Reply, SLEEPS } from "../wire-format.js";

/**
 * How a consumer waits between two requests, when asking again at once would be of no use.
 *
 *   state      it is woken by                         when
 *   awake      nothing                                a request is due or on its way, or nobody wants an item
 *   asleep     a notification that only it gets       the server has made it a sleeper
 *   listening  every notification                     the queue is closed, or the server cannot keep sleepers
 *   polling    a timer                                no notification would tell what it waits for
 */
export class Rest {
  private readonly session: Session;
  private readonly wake: () => void;
  private timer: NodeJS.Timeout | undefined;

  constructor(session: Session, wake: () => void) {
    this.session = session;
    this.wake = wake;
  }

  /** Waits for one of `wants`, of which none held at `reply`. */
  begin(reply: Reply, wants: number): void {
    const { sleeper, notifier } = this.session;
    if (reply.holds & SLEEPS) sleeper.sleep(this.wake, reply);
    else if (wants & ITEM || reply.ending) notifier.sleep(this.wake, reply);
    // It waits only for the end of a queue that is still open, and would hear of every item meanwhile.
    else this.poll(LOOK_TIME);
  }

  /** Wakes after `time`, unless it is polling already. It calls `before` first. */
  poll(time: number, before?: () => void): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      before?.();
      this.wake();
    }, time);
  }

  end(): void {
    this.session.sleeper.cancel(this.wake);
    this.session.notifier.cancel(this.wake);
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
