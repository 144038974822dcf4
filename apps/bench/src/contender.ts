// The worker or process of one contender or gauge. It replies once when it is ready, and then once for each slice.
import { parentPort } from "node:worker_threads";
import { pinThread } from "./pin.js";
import type { Entrant, Ready, Timed } from "./runner.js";
import { SUITES } from "./suites.js";

const reply = (message: Ready | Timed | number): unknown =>
  parentPort ? parentPort.postMessage(message) : process.send?.(message);

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const { suite, name, contender, dataFolder }: Entrant = JSON.parse(process.argv[2]);
const chosen = (await SUITES[suite](dataFolder)).find((candidate) => candidate.name === name);
if (!chosen) throw new Error(`there is no case named ${name}`);

if ("measure" in chosen) {
  reply(await chosen.measure());
} else {
  const trial = await chosen.contenders[contender]();
  // A contender with its own process may start threads, which need the other cores.
  if (parentPort) pinThread();
  const now = trial.sleeps ? cpuMilliseconds : (): number => performance.now();
  (parentPort ?? process).on("message", async (slice: number) => {
    if (trial.prepare) await trial.prepare(slice);
    const started = now();
    const outcome = trial.run(slice);
    const checksum = typeof outcome === "number" ? outcome : await outcome;
    const milliseconds = now() - started;
    if (trial.finish) await trial.finish();
    reply({ milliseconds, checksum });
  });
  reply({ operations: trial.operations, slices: trial.slices ?? 4 });
}
// A process whose parent has gone has nobody to work for.
process.on("disconnect", () => process.exit());
