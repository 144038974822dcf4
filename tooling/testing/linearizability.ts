// Records what threads see of one collection, and searches for an order of their calls that explains it.
// The search is Wing and Gong's (1993), with Lowe's (2017) memory of the states already tried.
import { range, seededIntegers } from "./random";
import { sharedWords, together } from "./threads";

const THREADS = 3;

function record({ aroundAtomics, meet, pause, seededIntegers, ...exports }, { attach, rounds, clock, door, thread }) {
  const { add } = Atomics;
  const open = new Function(`return ${attach}`)();
  const random = seededIntegers(thread);
  // Two cores alone would seldom switch threads inside a call.
  aroundAtomics(() => random(8) === 0 && pause(0.02));
  return rounds.map(({ buffer, plans }, round) => {
    const handle = open(exports, buffer);
    meet(door, plans.length, round + 1);
    return plans[thread].map(([name, ...args]) => {
      const start = add(clock, 0, 1);
      let result;
      try {
        result = typeof handle[name] === "function" ? handle[name](...args) : handle[name];
      } catch (error) {
        result = error.code ?? String(error);
      }
      return { name, args, result, start, end: add(clock, 0, 1) };
    });
  });
}

/** `model[name](state, result, ...args)` gives the next state, or a falsy value if the call cannot give that result. */
function isLinearizable(calls, model, initial) {
  const tried = new Set();
  const search = (left, state) => {
    if (left.length === 0) return true;
    const key = JSON.stringify([left.map(({ start }) => start), state]);
    if (tried.has(key)) return false;
    tried.add(key);
    const firstEnd = Math.min(...left.map(({ end }) => end));
    return left.some((call, index) => {
      const next = call.start < firstEnd && model[call.name](state, call.result, ...call.args);
      return next && search(left.toSpliced(index, 1), next);
    });
  };
  return search(calls, initial);
}

/**
 * Runs short rounds of the calls that `pick` makes up, and returns the histories that no order explains. Each ends
 * with a `toArray()`, so that what is left is checked too.
 */
export async function unexplainedHistories(spawn, { create, attach, pick, model, initial, seed = 1, count = 400 }) {
  const random = seededIntegers(seed);
  const handles = range(count).map(() => create());
  const rounds = handles.map(({ buffer }) => ({
    buffer,
    plans: range(THREADS).map((thread) => range(5).map((step) => pick(random, 10 * thread + step))),
  }));
  const data = { attach: String(attach), rounds, clock: sharedWords(), door: sharedWords() };
  const seen = await together(spawn, THREADS, record, data);
  const histories = handles.map((handle, round) => [
    ...seen.flatMap((calls) => calls[round]),
    { name: "toArray", args: [], result: handle.toArray(), start: 2 ** 40, end: Infinity },
  ]);
  const overlaps = (calls) => calls.some((a) => calls.some((b) => a.start < b.start && b.start < a.end));
  if (histories.filter(overlaps).length < count / 4) throw new Error("too few calls overlapped to show anything");
  return histories.filter((calls) => !isLinearizable(calls, model, initial));
}
