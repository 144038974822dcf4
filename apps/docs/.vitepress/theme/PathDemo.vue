<script setup lang="ts">
import { Pathfinder } from "@heapworks/examples/grid/a-star";
import { computed, reactive } from "vue";

const [WIDTH, HEIGHT] = [24, 14];
const [START, GOAL] = [6 * WIDTH + 1, 7 * WIDTH + 22];

const walls = reactive(new Set(Array.from({ length: 9 }, (_, step) => (3 + step) * WIDTH + 12)));
/** Whether the stroke under way draws or erases. */
let drawing: boolean | undefined;

const path = computed(() => {
  const rowAt = (y: number): string =>
    Array.from({ length: WIDTH }, (_, x) => (walls.has(y * WIDTH + x) ? "@" : ".")).join("");
  const rows = Array.from({ length: HEIGHT }, (_, y) => rowAt(y));
  return new Pathfinder({ width: WIDTH, height: HEIGHT, rows }).find(START, GOAL);
});
const points = computed(() => path.value?.cells.map(({ x, y }) => `${x + 0.5},${y + 0.5}`).join(" "));

function paint(event: PointerEvent): void {
  if (event.buttons === 0) return;
  const box = (event.currentTarget as Element).getBoundingClientRect();
  const x = Math.floor(((event.clientX - box.left) / box.width) * WIDTH);
  const y = Math.floor(((event.clientY - box.top) / box.height) * HEIGHT);
  const cell = y * WIDTH + x;
  if (x < 0 || x >= WIDTH || y < 0 || y >= HEIGHT || cell === START || cell === GOAL) return;
  if (event.type === "pointerdown") drawing = !walls.has(cell);
  if (drawing ?? true) walls.add(cell);
  else walls.delete(cell);
}
</script>

<template>
  <div class="demo">
    <svg
      :viewBox="`0 0 ${WIDTH} ${HEIGHT}`"
      role="img"
      aria-label="A grid to draw walls on"
      @pointerdown="paint"
      @pointermove="paint"
    >
      <rect
        v-for="(_, cell) in WIDTH * HEIGHT"
        :key="cell"
        :x="cell % WIDTH"
        :y="Math.floor(cell / WIDTH)"
        width="1"
        height="1"
        :class="{ wall: walls.has(cell) }"
      />
      <polyline :points="points" />
      <circle
        v-for="cell in [START, GOAL]"
        :key="cell"
        :cx="(cell % WIDTH) + 0.5"
        :cy="Math.floor(cell / WIDTH) + 0.5"
        r="0.4"
      />
    </svg>
    <p>
      <button type="button" @click="walls.clear()">Clear walls</button>
      <output>{{ path ? `The shortest path is ${path.length.toFixed(2)} long.` : "There is no path." }}</output>
    </p>
  </div>
</template>

<style scoped>
svg {
  width: 100%;
  cursor: crosshair;
  touch-action: none;
  user-select: none;
}
rect {
  fill: var(--vp-c-bg-soft);
  stroke: var(--vp-c-divider);
  stroke-width: 0.04;
}
.wall {
  fill: var(--vp-c-text-2);
}
polyline {
  fill: none;
  stroke: var(--vp-c-brand-1);
  stroke-width: 0.2;
  stroke-linejoin: round;
}
circle {
  fill: var(--vp-c-brand-1);
}
output {
  margin-left: 12px;
}
</style>
