import { SCRIPTS, type ScriptName } from "../lua/scripts.js";
import type { Argument, Link } from "./link.js";
import { messageOf, refusalOf, timeoutOf, unavailable } from "./refusals.js";

/** Where a queue is, and how many milliseconds its server may take to answer. */
export interface Address {
  link: Link;
  keys: string[];
  serverTimeout: number;
  /** The timer of the latest script, which is all that keeps the process alive for it, unless it is abandoned. */
  clock?: NodeJS.Timeout;
  isAbandoned?: boolean;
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
    const clock = setInterval(() => ++ticks > 10 && fail(timeoutOf(call, serverTimeout, cause)), serverTimeout / 10);
    address.clock = address.isAbandoned ? clock.unref() : clock;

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
      // One that is sent this late would come back as expired, and hide why the others failed.
      if (tries > 0 && ticks >= 9) return;
      if (sender?.isWithdrawn()) fail(WITHDRAWN);
      // A command in the client's offline queue could not be taken back, and would hold up the user's `quit`.
      else if (name !== "open" && link.isConnecting()) pause = setTimeout(attempt, CONNECTING_POLL, tries).unref();
      else send(tries);
    }

    function send(tries: number): void {
      sender?.onSend();
      evaluate(address, name, args).then(
        (reply) => {
          end();
          resolve(reply);
        },
        (error) => {
          cause = error;
          const refusal = refusalOf(call, error);
          if (refusal) fail(refusal);
          else if (link.isClosed()) fail(unavailable(call, "the client is not connected; connect it first", error));
          else if (!isOver) pause = setTimeout(attempt, Math.min(10 * 2 ** tries, 1000), tries + 1).unref();
        },
      );
    }

    attempt(0);
  });
}
