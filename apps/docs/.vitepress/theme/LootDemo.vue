<script setup lang="ts">
import { WeightedTable } from "@heapworks/weighted-random";
import { computed, reactive, ref } from "vue";
import { probabilitiesOf, type Reading, readRow } from "./read-weight";

const PICKS = 10_000;

/** `reading` is the last good reading of `text`, so the chart stays while a row has a problem. */
const rows = reactive(
  Object.entries({ coin: 50, potion: 25, sword: 15, gem: 8, crown: 2 }).map(([item, weight]) => ({
    item,
    reading: { value: weight, isChance: false },
    text: `${weight}`,
    problem: "",
  })),
);
const seed = ref(1);

function read(): void {
  // A row that was refused for what it made of the total may be fine once another has changed, so there are two passes.
  for (const row of [...rows, ...rows]) {
    try {
      const reading = readRow(row.text);
      probabilitiesOf(rows.map((other) => (other === row ? reading : other.reading)));
      Object.assign(row, { reading, problem: "" });
    } catch (error) {
      row.problem = `${(error as Error).message} The chart still uses ${shown(row.reading)}.`;
    }
  }
}

function shown({ value, isChance }: Reading): string {
  return isChance ? `a chance of ${+(100 * value).toPrecision(6)}%` : `a weight of ${+value.toPrecision(4)}`;
}

const shares = computed(() => {
  const table = new WeightedTable(probabilitiesOf(rows.map(({ reading }) => reading)).entries(), { seed: seed.value });
  const counts = rows.map(() => 0);
  for (const index of table.pickMany(PICKS)) counts[index]++;
  return counts.map((count, index) => ({ observed: count / PICKS, expected: table.probabilityOf(index) }));
});
</script>

<template>
  <div class="demo">
    <div v-for="(row, index) in rows" :key="row.item" class="row">
      <label :for="row.item">{{ row.item }}</label>
      <input
        :id="row.item"
        v-model="row.text"
        type="text"
        autocomplete="off"
        :aria-invalid="!!row.problem"
        :aria-describedby="`${row.item}-note`"
        @input="read"
      >
      <div class="bar marked" :style="{ '--share': shares[index].observed, '--mark': shares[index].expected }" />
      <output :for="row.item">{{ (100 * shares[index].observed).toFixed(1) }}%</output>
      <small v-if="row.problem" :id="`${row.item}-note`" role="alert">{{ row.problem }}</small>
      <small v-else-if="+row.text !== row.reading.value" :id="`${row.item}-note`"
        >Read as {{ shown(row.reading) }}.</small
      >
    </div>
    <p><button type="button" @click="seed++">Next seed</button> Seed {{ seed }}</p>
  </div>
</template>

<style scoped>
.row {
  display: grid;
  grid-template-columns: 3.5em 5.5em 1fr 3.5em;
  gap: 2px 10px;
  align-items: center;
  margin: 8px 0;
}
output {
  text-align: right;
}
small {
  grid-column: 2 / -1;
  color: var(--vp-c-text-2);
  line-height: 1.4;
}
[role="alert"] {
  color: var(--vp-c-danger-1);
}
</style>
