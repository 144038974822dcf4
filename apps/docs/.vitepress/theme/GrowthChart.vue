<script setup lang="ts">
import { RUNS } from "./benchmark-runs";

const SIZES = [5, 100, 1e3, 1e4, 1e5, 1e6];
const LABELS = ["5", "100", "1,000", "10k", "100k", "1M"];
const RACE = "Heaps of integers: pop one and push it back";
const COLORS = { flatqueue: "var(--loss-color)", FlatHeap: "var(--vp-c-text-2)", QuickHeap: "var(--vp-c-brand-2)" };

const panels = RUNS.map(({ node, races }) => {
  const ratios = SIZES.map(
    (size) => races.find(({ name }) => name === `${RACE}, ${size.toLocaleString("en-US")} entries`)?.ratios ?? [],
  );
  // The peer's time is that of its pairs with QuickHeap.
  const timesOf = (name: string, side: number): number[] =>
    ratios.flatMap((atSize) => atSize.find(({ ours }) => ours === name)?.nanoseconds[side] ?? []);
  const series = {
    flatqueue: timesOf("QuickHeap", 1),
    FlatHeap: timesOf("FlatHeap", 0),
    QuickHeap: timesOf("QuickHeap", 0),
  };
  return { node: Number.parseInt(node, 10), series };
});

// The axis runs from the round figure below the record's least time to the one above its greatest.
const recorded = panels.flatMap(({ series }) => Object.values(series).flat());
const ROUND = [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]);
const TIMES = ROUND.filter(
  (_, i) => ROUND[i + 1] > Math.min(...recorded) && (ROUND[i - 1] ?? 0) < Math.max(...recorded),
);
const x = (index: number): number => 50 + (245 * Math.log(SIZES[index] / 5)) / Math.log(1e6 / 5);
const y = (time: number): number => 170 - (160 * Math.log(time / TIMES[0])) / Math.log(Math.max(...TIMES) / TIMES[0]);
const told = (series: Record<string, number[]>): string =>
  Object.entries(series)
    .map(([name, times]) => `${name}: ${times.map(Math.round).join(", ")} ns`)
    .join("; ");
</script>

<template>
  <div class="panels">
    <figure v-for="{ node, series } in panels" :key="node" class="chart">
      <figcaption><b>Node {{ node }}</b> <small>nanoseconds for a pop and a push</small></figcaption>
      <svg viewBox="0 0 320 212" role="img">
        <title>{{ told(series) }}</title>
        <g v-for="time in TIMES" :key="time">
          <line x1="40" x2="305" :y1="y(time)" :y2="y(time)" />
          <text x="34" :y="y(time) + 4" text-anchor="end">{{ time }}</text>
        </g>
        <text v-for="(size, i) in LABELS" :key="size" :x="x(i)" y="188" text-anchor="middle">{{ size }}</text>
        <text x="172" y="207" text-anchor="middle">entries in the heap</text>
        <g v-for="(times, name, row) in series" :key="name" :style="{ color: COLORS[name] }">
          <polyline :points="times.map((time, i) => `${x(i)},${y(time)}`).join(' ')" />
          <circle v-for="(time, i) in times" :key="i" :cx="x(i)" :cy="y(time)" r="3" />
          <circle cx="54" :cy="26 + 16 * row" r="4" />
          <text x="63" :y="30 + 16 * row">{{ name }}</text>
        </g>
      </svg>
    </figure>
  </div>
</template>

<style scoped>
.panels {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(280px, 1fr));
  gap: 0 24px;
}
line {
  stroke: var(--vp-c-divider);
}
text {
  fill: var(--vp-c-text-2);
  font-size: 12px;
}
polyline {
  fill: none;
  stroke: currentColor;
  stroke-width: 2;
}
circle {
  fill: currentColor;
}
</style>
