/*
 * The paired method. Runs that follow one another on a shared machine differ by up to two times, so the contenders
 * are alive together and take turns in slices of some milliseconds: whatever disturbs one disturbs the other. Times
 * are totals, since a median or a minimum of slices would drop amortised work. Two workers can compile the same code
 * 20% apart, so a figure is the median of fresh pairs.
 */
import { type Entrant, type Ready, Runner } from "./runner.js";
import { type Spread, spreadOf } from "./statistics.js";

/** Starts the entrants afresh, lets them take turns, and returns the nanoseconds that an operation took each. */
async function takeTurns(entrants: Entrant[]): Promise<number[]> {
  const runners = entrants.map((entrant) => new Runner(entrant));
  try {
    const trials = await Promise.all(runners.map((runner) => runner.reply<Ready>()));
    const [{ slices }] = trials;
    const totals = runners.map(() => 0);
    for (let slice = 0; slice < 2 * slices; slice++) {
      let agreed: number | undefined;
      for (let turn = 0; turn < runners.length; turn++) {
        const side = (slice + turn) % runners.length;
        const { milliseconds, checksum } = await runners[side].run(slice);
        agreed ??= checksum;
        // Sums of floats may differ by rounding where ties leave in another order.
        if (!(Math.abs(checksum - agreed) <= 1e-11 * Math.abs(agreed))) {
          const { name, contender } = entrants[side];
          throw new Error(`${name}: ${contender} gave checksum ${checksum} in slice ${slice}, not ${agreed}`);
        }
        if (slice >= slices) totals[side] += milliseconds;
      }
    }
    return totals.map((total, side) => (1e6 * total) / slices / trials[side].operations);
  } finally {
    await Promise.all(runners.map((runner) => runner.stop()));
  }
}

/** Returns the fastest of the entrants, by its better of two heats, so that one poor compilation does not decide. */
export async function fastest(entrants: Entrant[]): Promise<Entrant> {
  if (entrants.length === 1) return entrants[0];
  const [first, second] = [await takeTurns(entrants), await takeTurns(entrants)];
  const share = (times: number[], side: number): number => times[side] / times.reduce((sum, time) => sum + time);
  const shares = entrants.map((_, side) => Math.min(share(first, side), share(second, side)));
  return entrants[shares.indexOf(Math.min(...shares))];
}

/** The peer's time over ours, and the median nanoseconds of an operation for each. */
export interface Duel extends Spread {
  nanoseconds: [ours: number, peer: number];
}

export async function duel(ours: Entrant, peer: Entrant, pairs: number): Promise<Duel> {
  const times: number[][] = [];
  // Whoever goes second in one slice goes first in the next, with a warm cache, so the pairs swap sides.
  while (times.length < pairs) {
    times.push(times.length % 2 ? (await takeTurns([peer, ours])).reverse() : await takeTurns([ours, peer]));
  }
  const medianOf = (side: number): number => spreadOf(times.map((pair) => pair[side])).median;
  return { ...spreadOf(times.map((pair) => pair[1] / pair[0])), nanoseconds: [medianOf(0), medianOf(1)] };
}

export async function readGauge(entrant: Entrant): Promise<number> {
  const runner = new Runner(entrant);
  try {
    return await runner.reply();
  } finally {
    await runner.stop();
  }
}
