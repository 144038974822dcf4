import { type ScriptName, sourceOf } from "../lua/scripts.js";
import type { Argument, Link } from "./link.js";
import { messageOf, refusalOf, unavailable } from "./refusals.js";

/** Where a queue is, and how many milliseconds its server may take to answer. */
export interface Address {
  link: Link;
  keys: string[];
  serverTimeout: number;
}

const digests: Partial<Record<ScriptName, string>> = {};

/** Sends a script by its digest, or whole if the digest is not known yet, here or on the server. */
async function evaluate({ link, keys }: Address, name: ScriptName, args: Argument[]): Promise<Buffer> {
  const digest = digests[name];
  try {
    if (digest) return await link.evaluate("evalSha", digest, keys, args);
  } catch (error) {
    if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
  }
  const source = sourceOf(name);
  // A host that offers no SHA-1 goes on sending whole scripts.
  globalThis.crypto?.subtle?.digest("SHA-1", Buffer.from(source)).then(
    (bytes) => Object.assign(digests, { [name]: Buffer.from(bytes).toString("hex") }),
    () => {},
  );
  return link.evaluate("eval", source, keys, args);
}

/** Sends a script until the server answers or refuses, or `serverTimeout` has passed. */
export function runScript(call: string, address: Address, name: ScriptName, args: Argument[]): Promise<Buffer> {
  const { link, serverTimeout } = address;
  return new Promise((resolve, reject) => {
    let cause: unknown;
    let isOver = false;
    let pause: NodeJS.Timeout | undefined;
    // Time is counted in ticks, so that a thread that was busy or paused reads its reply before it blames the server.
    let ticks = 0;
    const clock = setInterval(() => ++ticks > 10 && fail(silence()), serverTimeout / 10);

    function silence(): Error {
      const why = cause === undefined ? "" : ` (${messageOf(cause)})`;
      return unavailable(call, `the server gave no answer in ${serverTimeout} ms${why}; check that it is up`, cause);
    }

    function end(): void {
      isOver = true;
      clearInterval(clock);
      clearTimeout(pause);
    }

    function fail(error: Error): void {
      end();
      reject(error);
    }

    function attempt(tries: number): void {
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
          else if (!isOver) pause = setTimeout(attempt, Math.min(10 * 2 ** tries, 1000), tries + 1);
        },
      );
    }

    attempt(0);
  });
}
