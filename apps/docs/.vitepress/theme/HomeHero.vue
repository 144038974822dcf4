<script setup lang="ts">
import { withBase } from "vitepress";
import { VPButton } from "vitepress/theme";
</script>

<template>
  <div class="hero">
    <div>
      <h1>Fast queues, from one loop to <em>many machines</em></h1>
      <p>
        Heapworks is a set of small TypeScript packages of heaps, priority queues, work queues, shared sets and weighted
        picks, for pathfinders, games, schedulers and worker pipelines.
      </p>
      <div class="actions">
        <VPButton text="Get started" href="/getting-started" />
        <VPButton text="Which collection?" href="/choosing" theme="alt" />
      </div>
    </div>
    <img :src="withBase('/logo.svg')" alt="" width="220" height="220">
  </div>
</template>

<style scoped>
.hero {
  display: flex;
  gap: 64px;
  align-items: center;
  justify-content: space-between;
  padding: clamp(32px, 6vw, 72px) 0 40px;
}
.hero h1 {
  max-width: 14em;
  font-size: clamp(32px, 5vw, 56px);
  font-weight: 700;
  line-height: 1.1;
}
em {
  color: var(--vp-c-brand-1);
  font-style: normal;
}
.hero p {
  max-width: 36em;
  margin: 20px 0 28px;
  color: var(--vp-c-text-2);
  font-size: clamp(17px, 2vw, 20px);
  line-height: 1.5;
}
.actions {
  display: flex;
  flex-wrap: wrap;
  gap: 12px;
}
.actions > * {
  text-decoration: none;
}
@media (max-width: 860px) {
  img {
    display: none;
  }
}
</style>
