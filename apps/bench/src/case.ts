/** Work that is ready to be timed. */
export interface Trial {
  /** How many operations one slice is. */
  operations: number;
  /** How many slices make a fair sample, amortised work included. As many again run first, as a warm-up. Default 4. */
  slices?: number;
  /** Times the process's use of the CPU instead of the clock, for work that mostly sleeps. */
  sleeps?: boolean;
  /** Gets ready for a slice, outside its time. */
  prepare?(slice: number): Promise<unknown>;
  /** Does one slice of the work, and returns a checksum that must agree between the contenders. */
  run(slice: number): number | Promise<number>;
  /** Cleans up after a slice, outside its time and before the other contender's turn. */
  finish?(): Promise<unknown>;
}

/** Asks for the time of the fastest of `peers` over that of `ours`. */
export interface Comparison {
  ours: string;
  peers: string[];
}

/** Contenders that do the same work. */
export interface Race {
  /** The topic, a colon, and the work in a user's words. It says so if one side does more than the other. */
  name: string;
  contenders: Record<string, () => Trial | Promise<Trial>>;
  comparisons: Comparison[];
  /** How many fresh pairs to take the median of. Default 5. */
  pairs?: number;
  /** Gives each contender a process instead of a worker, for work that starts threads, or whose CPU time is wanted. */
  ownProcesses?: boolean;
}

/** One figure, such as a size, measured in a process of its own. */
export interface Gauge {
  name: string;
  unit: string;
  measure(): number | Promise<number>;
}

export type Case = Race | Gauge;

/** Makes a race of each of `ours` against the fastest of `peers`. */
export function raceOf(
  name: string,
  ours: string[],
  peers: string[],
  trialOf: (contender: string) => Trial | Promise<Trial>,
): Race {
  return {
    name,
    comparisons: ours.map((each) => ({ ours: each, peers })),
    contenders: Object.fromEntries([...ours, ...peers].map((contender) => [contender, () => trialOf(contender)])),
  };
}
