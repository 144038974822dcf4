import type { GaugeResult, RaceResult } from "@heapworks/bench/results";
import node20 from "../../benchmarks/node-20.json";
import node24 from "../../benchmarks/node-24.json";

/** What `npm run bench` writes. */
interface Run {
  date: string;
  hardware: { cpu: string; cores: number; memoryGiB: number };
  platform: string;
  node: string;
  redis: string;
  versions: Record<string, string>;
  races: RaceResult[];
  gauges: GaugeResult[];
}

export const RUNS = [node20, node24] as unknown as Run[];
