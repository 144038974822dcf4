<script setup lang="ts">
import { type Summary, spanOf } from "./summary";

const { summary } = defineProps<{ summary: Summary[] }>();

// The axis has 1, and every power of two from the one below the least ratio to the one above the greatest.
const powers = [0, ...summary.flatMap(({ ranges }) => ranges.flat()).map(Math.log2)];
const [first, last] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
const TICKS = Array.from({ length: last - first + 1 }, (_, index) => 2 ** (first + index));
const [LEAST, MOST] = [2 ** first, 2 ** last];
const place = (ratio: number): number =>
  Math.min(100, Math.max(0, (100 * Math.log(ratio / LEAST)) / Math.log(MOST / LEAST)));
const between = (from: number, to: number): Record<string, string> => ({
  left: `${place(from)}%`,
  right: `${100 - place(to)}%`,
});

const rows = summary.map((row) => {
  const ratios = row.ranges.flat();
  return { ...row, low: Math.min(...ratios), high: Math.max(...ratios), span: spanOf(ratios) };
});
</script>

<template>
  <figure class="chart">
    <div class="row" aria-hidden="true">
      <span />
      <div class="scale">
        <small v-for="tick in TICKS" :key="tick" :style="{ left: `${place(tick)}%` }">{{
          tick < 1 ? `1/${1 / tick}` : tick
        }}</small>
      </div>
    </div>
    <div v-for="{ ours, work, peer, low, high, span } in rows" :key="ours + work + peer" class="row">
      <span><b>{{ ours }}</b> <small>{{ work }}, against {{ peer }}</small></span>
      <div class="track" :style="{ '--even': `${place(1)}%` }">
        <i v-if="low < 1" class="loss" :style="between(low, Math.min(high, 1))" />
        <i v-if="high >= 1" :style="between(Math.max(low, 1), high)" />
      </div>
      <b>{{ span }}×</b>
    </div>
  </figure>
</template>

<style scoped>
.row {
  display: grid;
  grid-template-columns: 1fr 40% 6em;
  gap: 2px 10px;
  align-items: center;
  margin: 6px 0;
}
.scale,
.track {
  position: relative;
  height: 16px;
}
.scale small {
  position: absolute;
  translate: -50%;
}
.row > span small {
  display: block;
}
.track {
  background: linear-gradient(var(--vp-c-text-1) 0 0) var(--even) / 1px 100% no-repeat var(--vp-c-default-soft);
}
i {
  position: absolute;
  top: 3px;
  min-width: 6px;
  height: 10px;
  border-radius: 3px;
  background: var(--vp-c-brand-2);
}
.loss {
  min-width: 3px;
  background: var(--loss-color);
}
@media (max-width: 640px) {
  .row {
    grid-template-columns: 1fr 6em;
  }
  .row > span {
    grid-column: 1 / -1;
  }
}
</style>
