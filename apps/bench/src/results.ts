import { readFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import type { Spread } from "./statistics.js";

export interface Ratio extends Spread {
  ours: string;
  /** The fastest of the peers. */
  peer: string;
  target?: number;
}

export interface RaceResult {
  name: string;
  nanoseconds: Record<string, Spread>;
  ratios: Ratio[];
}

export interface GaugeResult {
  name: string;
  unit: string;
  value: number;
  limit?: number;
}

/** Describes the machine, and the version of everything that is measured. */
export function environment(): object {
  const manifest = (path: string): { version: string; dependencies: object } =>
    JSON.parse(readFileSync(new URL(`${path}/package.json`, import.meta.url), "utf8"));
  const names = Object.keys(manifest("..").dependencies);
  return {
    date: new Date().toISOString().slice(0, 10),
    hardware: { cpu: cpus()[0]?.model, cores: cpus().length, memoryGiB: Math.round(totalmem() / 2 ** 30) },
    platform: `${process.platform} ${process.arch}`,
    node: process.versions.node,
    versions: Object.fromEntries(names.map((name) => [name, manifest(`../../../node_modules/${name}`).version])),
  };
}

export function describeRace({ name, nanoseconds, ratios }: RaceResult): string {
  const time = (contender: string): string => `${contender} ${nanoseconds[contender].median.toFixed(1)} ns`;
  const lines = ratios.map(({ ours, peer, median, min, max, target }) => {
    const verdict = target === undefined ? "" : `  target ${target} ${median >= target ? "met" : "MISSED"}`;
    return `  ${median.toFixed(2)}x (${min.toFixed(2)} to ${max.toFixed(2)})  ${time(ours)}, ${time(peer)}${verdict}`;
  });
  return [name, ...lines].join("\n");
}

export function describeGauge({ name, unit, value, limit }: GaugeResult): string {
  const verdict = limit === undefined ? "" : `  limit ${limit} ${value <= limit ? "met" : "MISSED"}`;
  return `${name}\n  ${Number(value.toFixed(2))} ${unit}${verdict}`;
}
