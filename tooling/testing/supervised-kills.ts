import { range, seededIntegers } from "./random";
import { sharedWords, until } from "./threads";

const [STEPS, STOPPED, TAKING] = [0, 1, 2];

/**
 * Terminates `count` workers, two at a time, on one supervised collection that another worker keeps using. Each calls
 * what `work(tools, data)` returns with 0, 1, 2… `data` has its number as `who`, 0 for the one that lives, and a `log`.
 * One of each pair is terminated as it runs, and the other beside a chosen atomic step. `check` then gets each one's
 * number and log, and at the end those of the one that lived.
 */
export async function killUnderSupervision(spawn, supervise, { thing, data, work, check, count, seed }) {
  const random = seededIntegers(seed);
  const stop = supervise([thing]);
  // Word 0 says that victims are at work, and word 1 that it is over.
  const [phase, gate] = [sharedWords(2), sharedWords()];
  const task = `(tools, data) => {
    const { load, store, wait } = Atomics;
    let { stopAt, log, phase, who } = data;
    const step = (${work})(tools, data);
    if (who) tools.meet(data.gate, 2, (who + 1) >> 1);
    if (stopAt) while (!load(phase, 0)) tools.pause(0.2);
    if (stopAt) tools.aroundAtomics(() => --stopAt || (store(log, ${STOPPED}, 1), wait(log, ${STOPPED}, 1)));
    for (let n = 0; !load(phase, 1); n++) {
      step(n);
      store(log, ${STEPS}, n + 1);
      if (who) store(phase, 0, 1);
      if (!load(phase, 0) || (who && n > 3000)) tools.pause(1);
    }
  }`;
  const start = (who, stopAt = 0) => {
    const log = sharedWords(3);
    return { who, log, worker: spawn(task, { ...data, buffer: thing.buffer, who, log, phase, gate, stopAt }) };
  };
  const report = ({ who, log }) => check({ who, finished: log[STEPS], wasTaking: log[TAKING] });
  const survivor = start(0);
  try {
    for (const round of range(count / 2)) {
      const victims = [start(2 * round + 1), start(2 * round + 2, 1 + random(random(2) ? 60 : 3000))];
      // The second starts once the first is running, since it may stop while it holds what the first needs.
      const isReady = () => Atomics.load(victims[1].log, STOPPED);
      await Promise.race([survivor.worker, ...victims.map(({ worker }) => worker), until(isReady)]);
      await Promise.all(victims.map(({ worker }) => worker.terminate()));
      Atomics.store(phase, 0, 0);
      const before = Atomics.load(survivor.log, STEPS);
      await Promise.race([survivor.worker, until(() => Atomics.load(survivor.log, STEPS) > before + 1)]);
      for (const victim of victims) await report(victim);
    }
    Atomics.store(phase, 1, 1);
    await survivor.worker;
    await report(survivor);
  } finally {
    stop();
  }
}
