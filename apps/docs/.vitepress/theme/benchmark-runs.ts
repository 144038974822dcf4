import type { GaugeResult, RaceResult } from "@heapworks/bench/results";
import node20 from "../../benchmarks/node-20.json";
import node24 from "../../benchmarks/node-24.json";

/** A row that was measured apart from the rest of its run has a date of its own. */
type Dated<Row> = Row & { date?: string };

/** What `npm run bench` writes. */
interface Run {
  date: string;
  hardware: { cpu: string; cores: number; memoryGiB: number };
  platform: string;
  node: string;
  redis: string;
  versions: Record<string, string>;
  races: Dated<RaceResult>[];
  gauges: Dated<GaugeResult>[];
}

export const RUNS = [node20, node24] as unknown as Run[];
