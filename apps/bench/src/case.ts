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
}

/** Asks for the time of the fastest of `peers` over that of `ours`. */
export interface Comparison {
  ours: string;
  peers: string[];
  target?: number;
  /** Marks a contender that is none of the packages', which a race against another commit leaves out. */
  yardstick?: boolean;
}

/** Contenders that do the same work. */
export interface Race {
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
  limit?: number;
  measure(): number | Promise<number>;
}

export type Case = Race | Gauge;
