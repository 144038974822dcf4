// Random calls at random moments, from inside jobs too, checked against a plain record of what has started and ended.
import { getEventListeners } from "node:events";
import { expect, vi } from "vitest";
import { range, seededIntegers } from "./random";

/** The limits as the manual states them, over a plain list of starts. */
class Limits {
  rates = [];
  longest = 0;
  starts = [];
  isPausedByCall = false;
  pausedUntil = 0;

  get paused() {
    return this.isPausedByCall || performance.now() < this.pausedUntil;
  }

  startsIn(ms) {
    return this.starts.filter(({ time }) => time > performance.now() - ms);
  }

  setRates(rates) {
    this.starts = this.startsIn(this.longest);
    this.rates = rates;
    if (rates.length > 0) this.longest = Math.max(...rates.map(({ ms }) => ms));
  }

  allows(weight) {
    return this.rates.every((rate) => {
      const starts = [...this.startsIn(rate.ms), { weight }];
      return rate.count
        ? starts.length <= rate.count
        : starts.reduce((sum, each) => sum + each.weight, 0) <= rate.weight;
    });
  }

  noteStart(weight) {
    if (this.rates.length > 0) this.starts.push({ time: performance.now(), weight });
  }
}

/**
 * Needs fake timers. Each of `feeds` has a `queue` that the limiter processes too, with `add(job, below)`, which
 * enqueues, and `ready()`, which lists the items that could start now. One that `isDelayed` may be passed while
 * its timer is on its way.
 */
export async function checkLimiterModel(seed, Limiter, feeds = []) {
  const below = seededIntegers(seed);
  const sometimes = (value) => (below(4) === 0 ? value : undefined);
  const limiter = new Limiter({ concurrency: 1 + below(4) });
  const limits = new Limits();
  const controllers = range(30).map(() => new AbortController());
  const queues = feeds.map(({ queue }) => queue);
  const [jobs, maps, broken, promises] = [[], [], [], []];
  const check = (holds, what) => holds || broken.push(`${what} at ${performance.now()}`);
  // A map's job keeps its place when its signal aborts, unless the map's own signal did.
  const isGivenUp = (job) => (job.map ? job.map.abortedBy?.aborted : job.signal.aborted);
  const runningNow = () => jobs.filter((job) => job.signal && !isGivenUp(job) && !job.hasEnded).length;
  const waitingNow = () => jobs.filter((job) => job.isCounted && !job.signal && !job.outcome);
  /** The jobs that were waiting when everything had last come to rest. */
  let settledWaiters = [];

  function setRates() {
    const rateOf = () => ({ ...(below(2) ? { count: 1 + below(4) } : { weight: 2 + below(6) }), ms: 1 + below(30) });
    limits.setRates(range(below(3)).map(rateOf));
    limiter.rate = limits.rates;
  }

  function work(job, { signal }) {
    check(!job.signal && !job.outcome, "a job started twice, or after it was given up");
    check(!limits.paused, "a job started in a pause");
    check(runningNow() < limiter.concurrency, "too many at once");
    check(limits.allows(job.weight), "too much in a window");
    const equals = waitingNow().filter((other) => other.id < job.id && other.priority === job.priority);
    const betters = settledWaiters.filter((other) => !other.signal && other.priority < job.priority);
    job.passed = [...(job.isCounted ? equals : []), ...betters].filter((other) => !other.abortedBy?.aborted);
    limits.noteStart(job.weight);
    job.signal = signal;
    if (below(3) === 0) act();
    const end = () => {
      job.hasEnded = true;
      if (job.id % (job.map ? 15 : 5) === 0) throw "failed";
      return job.map ? job : "done";
    };
    return below(3) ? new Promise((resolve) => setTimeout(resolve, below(20))).then(end) : end();
  }

  const newJob = (fields) => jobs[jobs.push({ id: jobs.length, priority: 0, weight: 1, ...fields }) - 1];
  const newOptions = () => ({ priority: below(3) - 1, abortedBy: sometimes(controllers[below(30)].signal) });
  const follow = (promise, owner) => {
    const record = (outcome) => Object.assign(owner, { outcome });
    promises.push(promise.then(record, record));
  };

  function addRun() {
    const job = newJob({ isCounted: true, weight: below(8) / 2, ...newOptions() });
    const { priority, weight, abortedBy: signal } = job;
    const times = { timeout: sometimes(below(30)), jobTimeout: sometimes(below(20)) };
    follow(
      limiter.run((context) => work(job, context), { priority, weight, signal, ...times }),
      job,
    );
  }

  function addItem() {
    feeds[below(feeds.length)]?.add(newJob(), below);
  }

  function addMap() {
    const map = { ...newOptions(), length: below(8), jobs: [] };
    maps.push(map);
    function* items() {
      try {
        while (map.jobs.length < map.length) {
          check(
            map.jobs.every((job) => job.signal),
            "a map read two items ahead",
          );
          map.jobs.push({ isCounted: true, weight: below(8) / 2, priority: map.priority, map });
          yield map.jobs.at(-1);
        }
      } finally {
        for (const job of map.jobs) job.outcome = "left";
      }
    }
    async function takeSome(results) {
      const taken = [];
      map.taken = taken;
      for await (const result of results) if (taken.push(result) === 5) return "left";
      return taken;
    }
    // An async source that has its items at hand must rank as an array does.
    async function* awaited() {
      yield* items();
    }
    // A map asks for the weight as the job joins the line.
    const weight = (job) => Object.assign(job, { id: jobs.push(job) - 1 }).weight;
    const args = [below(2) ? items() : awaited(), work, { priority: map.priority, signal: map.abortedBy, weight }];
    follow(below(2) ? limiter.map(...args) : takeSome(limiter.mapIterable(...args)), map);
  }

  function pauseFor() {
    const ms = below(15);
    limits.pausedUntil = Math.max(limits.pausedUntil, performance.now() + ms);
    limiter.pauseFor(ms);
  }
  const pause = () => Object.assign(limits, { isPausedByCall: true }) && limiter.pause();
  const resume = () => Object.assign(limits, { isPausedByCall: false, pausedUntil: 0 }) && limiter.resume();
  const ACTIONS = [
    ...[addRun, addRun, addRun, addRun, addRun, addRun, addItem, addItem, addItem, addMap, addMap],
    ...[pause, pauseFor, resume, resume, resume, setRates],
    () => Object.assign(limiter, { concurrency: [1, 2, 3, 6, Infinity][below(5)] }),
    () => Object.assign(limiter, { concurrency: [1, 2, 3, 6, Infinity][below(5)] }),
    () => controllers[below(30)].abort("aborted"),
    () => promises.push(limiter.idle({ timeout: sometimes(below(20)) }).catch(() => {})),
    () => below(3) === 0 && limiter.clear("cleared"),
  ];
  let isEnding = false;
  const act = () => isEnding || ACTIONS[below(ACTIONS.length)]();

  setRates();
  for (const queue of queues) promises.push(queue.process(work, { limiter, jobTimeout: 15, onError: () => {} }));
  for (const _ of range(200)) {
    act();
    if (below(2)) continue;
    if (below(2)) {
      for (let ticks = below(4); ticks > 0; ticks--) await undefined;
      continue;
    }
    await vi.advanceTimersByTimeAsync(below(8));
    settledWaiters = [...waitingNow(), ...feeds.flatMap((feed) => (feed.isDelayed ? [] : feed.ready()))];
    const best = Math.min(...settledWaiters.map(({ priority }) => priority));
    const delayed = feeds.flatMap((feed) => (feed.isDelayed ? feed.ready() : []));
    const mayBeFirst = [...settledWaiters, ...delayed].filter(({ priority }) => priority <= best);
    const isHeld =
      limits.paused || runningNow() >= limiter.concurrency || mayBeFirst.some((job) => !limits.allows(job.weight));
    check(isHeld || mayBeFirst.length === 0, "a job waits beside a free place");
    expect([limiter.size, limiter.running, limiter.paused]).toEqual([waitingNow().length, runningNow(), limits.paused]);
  }

  isEnding = true;
  resume();
  for (const queue of queues) queue.close();
  await vi.runAllTimersAsync();
  await Promise.all(promises);
  expect(broken).toEqual([]);
  const refusals = ["aborted", "cleared", "ERR_TIMEOUT", "ERR_TOO_LARGE"];
  for (const job of jobs) {
    const outcomes = job.signal ? ["done", "failed", "aborted", "ERR_TIMEOUT"] : refusals;
    if (!job.isCounted) expect(job.hasEnded).toBe(true);
    else if (!job.map) expect(outcomes).toContain(job.outcome.code ?? job.outcome);
    // It may pass a better job, or an earlier one of its priority, only if that had just been given up.
    expect((job.passed ?? []).filter((other) => other.signal).map(({ id }) => id)).toEqual([]);
  }
  for (const { outcome, jobs, length, taken } of maps) {
    // As in a plain loop, every result before the first failed item has come.
    if (taken && outcome === "failed") expect(taken.length).toBe(jobs.findIndex(({ id }) => id % 15 === 0));
    if (Array.isArray(outcome))
      expect([outcome.length, outcome.every((job, index) => job === jobs[index])]).toEqual([length, true]);
    else expect(["failed", "left", ...refusals]).toContain(outcome.code ?? outcome);
  }
  const listeners = controllers.flatMap(({ signal }) => getEventListeners(signal, "abort"));
  expect([limiter.size, limiter.running, listeners]).toEqual([0, 0, []]);
}
