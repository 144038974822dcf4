import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";

/** One contender, or one gauge, on one build of the packages. */
export interface Entrant {
  /** A folder of the compiled benchmarks. Where it lies decides which packages they import. */
  build: string;
  suite: string;
  name: string;
  contender: string;
  dataFolder: string | undefined;
  ownProcess: boolean;
}

export interface Ready {
  operations: number;
  slices: number;
}

export interface Timed {
  milliseconds: number;
  checksum: number;
}

/** The worker or process that runs an entrant. */
export class Runner {
  private readonly host: Worker | ChildProcess;
  private readonly exited: Promise<unknown>;

  constructor(entrant: Entrant) {
    const [file, argv] = [join(entrant.build, "contender.js"), [JSON.stringify(entrant)]];
    this.host = entrant.ownProcess
      ? fork(file, argv, { execArgv: [...process.execArgv, "--expose-gc"], serialization: "advanced" })
      : new Worker(file, { argv });
    this.exited = new Promise((resolve) => this.host.once("exit", resolve));
  }

  /** Waits for the next reply. */
  async reply<R>(): Promise<R> {
    const message = await Promise.race([once(this.host, "message"), this.exited]);
    if (!Array.isArray(message)) throw new Error("a contender ended without a result");
    return message[0];
  }

  run(slice: number): Promise<Timed> {
    if (this.host instanceof Worker) this.host.postMessage(slice);
    else this.host.send(slice);
    return this.reply();
  }

  async stop(): Promise<void> {
    if (this.host instanceof Worker) await this.host.terminate();
    else this.host.kill();
    await this.exited;
  }
}
