<script setup lang="ts">
import { RUNS } from "./benchmark-runs";

/** `of` matches the start of a race's name. */
const props = defineProps<{ of: string }>();

const bars = RUNS.flatMap(({ node, races }) =>
  races
    .filter(({ name }) => new RegExp(`^(${props.of})`).test(name))
    .flatMap(({ name, ratios, control }) =>
      [...ratios, control].map((ratio, index) => ({
        ...ratio,
        name,
        index,
        node: Number.parseInt(node, 10),
        time: ratio.nanoseconds[0],
      })),
    ),
).sort((a, b) => a.index - b.index);

const races = [...new Set(bars.map(({ name }) => name))].map((name) => {
  const own = bars.filter((bar) => bar.name === name);
  return { name, own, longest: Math.max(4, ...own.map(({ median }) => median)) };
});

const figure = (value: number): string => value.toFixed(value < 10 ? 2 : 0);
const duration = (ns: number): string => (ns < 1e4 ? `${ns.toFixed(0)} ns` : `${(ns / 1000).toFixed(0)} µs`);
</script>

<template>
  <figure v-for="{ name, own, longest } in races" :key="name" class="chart">
    <figcaption>{{ name }}</figcaption>
    <div
      v-for="bar in own"
      :key="`${bar.index} ${bar.node}`"
      class="row"
      :class="bar.peer === 'itself' ? 'control' : { behind: bar.median < 1 }"
    >
      <span>{{ bar.ours }} <small>against {{ bar.peer }}, Node {{ bar.node }}</small></span>
      <div class="bar marked" :style="{ '--share': bar.median / longest, '--mark': 1 / longest }" />
      <span
        ><b>{{ figure(bar.median) }}×</b>
        <small>{{ figure(bar.min) }}–{{ figure(bar.max) }}, {{ duration(bar.time) }}</small></span
      >
    </div>
  </figure>
</template>

<style scoped>
figcaption {
  font-weight: 600;
}
.row {
  display: grid;
  grid-template-columns: 1fr 24% 12em;
  gap: 2px 10px;
  align-items: center;
  margin: 4px 0;
}
b {
  margin-right: 6px;
}
.control {
  --bar-color: var(--vp-c-text-3);
}
.behind {
  --bar-color: var(--loss-color);
}
@media (max-width: 640px) {
  .row {
    grid-template-columns: 1fr 12em;
  }
  .row > :first-child {
    grid-column: 1 / -1;
  }
}
</style>
