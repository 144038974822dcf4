import { SCRIPTS, type ScriptName } from "../lua/scripts.js";
import type { Argument, Link } from "./link.js";
import { closedClient, messageOf, refusalOf, timeoutOf } from "./refusals.js";

/** Where a queue is, and how many milliseconds its server may take to answer. */
export interface Address {
  link: Link;
  keys: string[];
  serverTimeout: number;
  /** The timer of the latest script, which is all that keeps the process alive for it, unless it is abandoned. */
  clock?: NodeJS.Timeout;
  isAbandoned?: boolean;
  /** How many calls of `process` are running, each of which will soon wait on a second connection again. */
  processes: number;
}

/** A caller that can still take its script back while the client has no connection. */
export interface Sender {
  /** If this becomes true, the script fails with `WITHDRAWN`. It must stay false once `onSend` has been called. */
  isWithdrawn(): boolean;
  onSend(): void;
}

export const WITHDRAWN: unique symbol = /* @__PURE__ */ Symbol("withdrawn");

/** How often a script looks whether its client has connected, in milliseconds. */
const CONNECTING_POLL = 10;
/** The longest pause between two tries. It adds to an outage, as far as the leases go. */
const LONGEST_PAUSE = 100;

/** Sends a script by its digest, or whole if the server does not know that. */
async function evaluate({ link, keys }: Address, name: ScriptName, args: Argument[]): Promise<Buffer> {
  const { source, digest } = SCRIPTS[name];
  try {
    return await link.evaluate("evalSha", digest, keys, args);
  } catch (error) {
    if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
    return link.evaluate("eval", source, keys, args);
  }
}

/** Sends a script until the server answers or refuses, or `serverTimeout` has passed. */
export function runScript(
  call: string,
  address: Address,
  name: ScriptName,
  args: Argument[],
  sender?: Sender,
): Promise<Buffer> {
  const { link, serverTimeout } = address;
  return new Promise((resolve, reject) => {
    let cause: unknown;
    let isOver = false;
    let pause: NodeJS.Timeout | undefined;
    // Time is counted in ticks, so that a thread that was busy or paused reads its reply before it blames the server.
    let ticks = 0;
    /** The try that has no answer yet, if there is one. */
    let unanswered: { tries: number; connection: unknown } | undefined;
    const clock = setInterval(tick, serverTimeout / 10);
    address.clock = address.isAbandoned ? clock.unref() : clock;

    function tick(): void {
      if (++ticks > 10) fail(timeoutOf(call, link, serverTimeout, cause));
      else if (unanswered && unanswered.connection !== link.currentConnection?.()) attempt(unanswered.tries + 1);
    }

    function end(): void {
      isOver = true;
      clearInterval(clock);
      clearTimeout(pause);
    }

    function fail(error: unknown): void {
      end();
      reject(error);
    }

    function attempt(tries: number): void {
      unanswered = undefined;
      // One that is sent this late would come back as expired, and hide why the others failed.
      if (tries > 0 && ticks >= 9) return;
      if (sender?.isWithdrawn()) fail(WITHDRAWN);
      // A command in the client's offline queue could not be taken back, and would hold up the user's `quit`.
      else if (name !== "open" && link.isConnecting()) pause = setTimeout(attempt, CONNECTING_POLL, tries).unref();
      else send(tries);
    }

    function send(tries: number): void {
      sender?.onSend();
      unanswered = { tries, connection: link.currentConnection?.() };
      evaluate(address, name, args).then(
        (reply) => {
          end();
          resolve(reply);
        },
        (error) => {
          // A later try has taken over.
          if (unanswered?.tries !== tries) return;
          unanswered = undefined;
          cause = error;
          const refusal = refusalOf(call, error);
          if (refusal) fail(refusal);
          else if (link.isClosed()) fail(closedClient(call, link, error));
          else if (!isOver) pause = setTimeout(attempt, Math.min(10 * 2 ** tries, LONGEST_PAUSE), tries + 1).unref();
        },
      );
    }

    attempt(0);
  });
}
