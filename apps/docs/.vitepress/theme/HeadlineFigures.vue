<script setup lang="ts">
import { HEADLINES } from "./summary";
</script>

<template>
  <div class="figures">
    <p v-for="{ subject, atLeast, peer, when } in HEADLINES" :key="subject">
      {{ subject }} <b>over {{ atLeast }} times</b> as fast as {{ peer }}, {{ when }}.
    </p>
  </div>
</template>

<style scoped>
.figures {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(260px, 1fr));
  gap: 16px;
}
.figures p {
  margin: 0;
  padding: 20px 24px;
  border-radius: 12px;
  background: var(--vp-c-bg-soft);
}
b {
  display: block;
  color: var(--vp-c-brand-1);
  font-size: 24px;
  line-height: 1.3;
}
</style>
