<script setup lang="ts">
import { RUNS } from "./benchmark-runs";

/** `of` matches the start of a gauge's name. */
const props = defineProps<{ of: string }>();

const rows = RUNS[0].gauges
  .filter(({ name }) => new RegExp(`^(${props.of})`).test(name))
  .map(({ name, unit }) => ({
    name,
    unit,
    values: RUNS.map(({ gauges }) => gauges.find((gauge) => gauge.name === name)?.value ?? NaN),
  }));
</script>

<template>
  <table>
    <thead>
      <tr>
        <th>Measure</th>
        <th v-for="{ node } in RUNS" :key="node">Node {{ Number.parseInt(node, 10) }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="{ name, unit, values } in rows" :key="name">
        <td>{{ name }} ({{ unit }})</td>
        <td v-for="(value, index) in values" :key="index">{{ value.toFixed(value < 100 ? 1 : 0) }}</td>
      </tr>
    </tbody>
  </table>
</template>
