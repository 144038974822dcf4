<script setup lang="ts">
import { WeightedTable } from "@heapworks/weighted-random";
import { computed, reactive, ref } from "vue";

const PICKS = 10_000;

const weights = reactive<Record<string, number>>({ coin: 50, potion: 25, sword: 15, gem: 8, crown: 2 });
const seed = ref(1);

const outcome = computed(() => {
  try {
    const table = new WeightedTable(Object.entries(weights), { seed: seed.value });
    const counts = new Map<string, number>();
    for (const item of table.pickMany(PICKS)) counts.set(item, (counts.get(item) ?? 0) + 1);
    return { table, counts };
  } catch (error) {
    return { problem: (error as Error).message };
  }
});

const observed = (item: string): number => (outcome.value.counts?.get(item) ?? 0) / PICKS;
const expected = (item: string): number => outcome.value.table?.probabilityOf(item) ?? 0;
</script>

<template>
  <div class="demo">
    <div v-for="(_, item) in weights" :key="item" class="row">
      <label :for="item">{{ item }}</label>
      <input :id="item" v-model.number="weights[item]" type="number" min="0" step="any">
      <div class="bar marked" :style="{ '--share': observed(item), '--mark': expected(item) }" />
      <output :for="item">{{ (100 * observed(item)).toFixed(1) }}%</output>
    </div>
    <p><button type="button" @click="seed++">Next seed</button> Seed {{ seed }}</p>
    <p v-if="outcome.problem" role="alert">{{ outcome.problem }}</p>
  </div>
</template>

<style scoped>
.row {
  display: grid;
  grid-template-columns: 3.5em 5em 1fr 3.5em;
  gap: 10px;
  align-items: center;
  margin: 8px 0;
}
output {
  text-align: right;
}
[role="alert"] {
  color: var(--vp-c-danger-1);
}
</style>
