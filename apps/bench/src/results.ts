import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { redisVersion } from "@heapworks/testing/redis-server";
import type { Duel } from "./paired.js";

export interface Ratio extends Duel {
  ours: string;
  /** The fastest of the peers. */
  peer: string;
}

export interface RaceResult {
  name: string;
  pairs: number;
  /** How often the race was run. It is run again while its control is far from 1, and the last run counts. */
  runs: number;
  ratios: Ratio[];
  /** The first peer against itself. Its distance from 1 is the noise in the ratios. */
  control: Ratio;
}

export interface GaugeResult {
  name: string;
  unit: string;
  value: number;
  /** The value on the commit of `--against`. */
  against?: number;
}

/** One brand name covers processors that differ widely, so on Linux this adds the family and the model. */
function processorName(): string {
  const brand = cpus()[0]?.model;
  const info = process.platform === "linux" ? readFileSync("/proc/cpuinfo", "utf8") : "";
  const [family, model] = ["cpu family", "model"].map(
    (name) => new RegExp(`^${name}\\s*: (\\d+)`, "m").exec(info)?.[1],
  );
  return family && model ? `${brand}, family ${family}, model ${model}` : brand;
}

/** It looks where an import from here does. The root of the workspace may have another version, for some tool. */
function versionOf(name: string): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
  if (!manifest) throw new Error(`${name} is not installed`);
  return JSON.parse(readFileSync(manifest, "utf8")).version;
}

/** Describes the machine, and the version of everything that is measured. */
export function environment(): object {
  const manifest = readFileSync(new URL("../package.json", import.meta.url), "utf8");
  const { dependencies, devDependencies } = JSON.parse(manifest);
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return {
    date: new Date().toISOString().slice(0, 10),
    hardware: { cpu: processorName(), cores: cpus().length, memoryGiB: Math.round(totalmem() / 2 ** 30) },
    platform: `${process.platform} ${process.arch}`,
    node: process.versions.node,
    redis: redisVersion(),
    versions: Object.fromEntries(names.map((name) => [name, versionOf(name)])),
  };
}

export function describeRace({ name, ratios, control }: RaceResult): string {
  const figure = ({ median, min, max }: Ratio): string =>
    `  ${median.toFixed(2)}x (${min.toFixed(2)} to ${max.toFixed(2)})`;
  const lines = ratios.map((ratio) => {
    const { ours, peer, nanoseconds } = ratio;
    return `${figure(ratio)}  ${ours} ${nanoseconds[0].toFixed(1)} ns, ${peer} ${nanoseconds[1].toFixed(1)} ns`;
  });
  return [name, ...lines, `${figure(control)}  control: ${control.ours} against itself`].join("\n");
}

export function describeGauge({ name, unit, value, against }: GaugeResult): string {
  const before = against === undefined ? "" : `, against ${Number(against.toFixed(2))}`;
  return `${name}\n  ${Number(value.toFixed(2))} ${unit}${before}`;
}
