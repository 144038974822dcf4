/** Work that is ready to be timed. */
export interface Trial {
  /** How many operations one `run` is. */
  operations: number;
  /** Does the work and returns a checksum. The first run's must agree among the contenders of a race. */
  run(): number | Promise<number>;
}

/** Asks for the time of the fastest of `peers` over that of `ours`. */
export interface Comparison {
  ours: string;
  peers: string[];
  target?: number;
}

/** Contenders that do the same work, each in a process of its own. */
export interface Race {
  name: string;
  contenders: Record<string, () => Trial | Promise<Trial>>;
  comparisons: Comparison[];
}

/** One figure, such as a size, measured in a process of its own. */
export interface Gauge {
  name: string;
  unit: string;
  limit?: number;
  measure(): number | Promise<number>;
}

export type Case = Race | Gauge;
