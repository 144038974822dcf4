import { expect, test } from "vitest";
import { emptyFolder, outputOf, SAMPLES } from "./samples";

const recipe = SAMPLES.find(({ name }) => name.includes("worker-results"));

// Each worker is terminated soon after a random number of jobs, so a slow machine has no more kills than a fast one.
const KILLS = `
  import { parentPort } from "node:worker_threads";
  let [kills, jobsLeft] = [0, Math.floor(400 * Math.random())];
  process.on("worker", (worker) =>
    worker.once("message", () => worker.terminate().then(() => kills++)));`;
// Jobs then take long enough for many workers to die in them.
const SLOW_JOB = `
  if (jobsLeft-- === 0) parentPort.postMessage("at work");
  for (const end = performance.now() + 0.2; performance.now() < end; );
  if (!text)`;
const TALLY = `
  const wordsOf = (id) => 1 + (id % 50 ? 40 : 6 * id);
  const isLost = ({ error }) => error?.message === "the worker died";
  const isRight = ({ id, words, error }) => (id === 0 ? error instanceof RangeError : words === wordsOf(id));
  const all = [...byId.values()];
  const wrong = all.filter((answer) => !isLost(answer) && !isRight(answer));
  console.log(JSON.stringify({ answered: all.length, wrong, kills, lost: all.filter(isLost).length }));`;

test("the recipe answers for each of 10,000 pages while its workers are killed at random", { tags: ["long"] }, () => {
  const code = KILLS + recipe.code.replace("if (!text)", SLOW_JOB).replace(/console\.log\(byId.*/, TALLY);
  const { answered, wrong, kills, lost } = JSON.parse(outputOf(emptyFolder("kills"), { ...recipe, code }));
  expect([answered, wrong]).toEqual([10_000, []]);
  expect([kills > 10, lost > 0, lost <= kills + 2]).toEqual([true, true, true]);
});
