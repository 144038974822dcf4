import type { Case } from "./case.js";
import { footprintGauges } from "./suites/footprint.js";
import { heapRaces } from "./suites/heaps.js";
import { queueCases } from "./suites/queues.js";
import { scaleGauges } from "./suites/scale.js";
import { searchRaces } from "./suites/search.js";
import { setCases } from "./suites/sets.js";
import { weightCases } from "./suites/weights.js";

/** Lists every case. Nothing is read or built until a contender is called. */
export function allCases(dataFolder: string | undefined): Case[] {
  return [
    ...heapRaces(),
    ...searchRaces(dataFolder),
    ...queueCases(),
    ...setCases(),
    ...weightCases(),
    ...footprintGauges(),
    ...scaleGauges(),
  ];
}
