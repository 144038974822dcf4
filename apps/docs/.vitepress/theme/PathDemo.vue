<!-- biome-ignore-all lint/a11y/noNoninteractiveTabindex: the grid has the role of an application, and handles keys -->
<script setup lang="ts">
import { Pathfinder } from "@heapworks/examples/grid/a-star";
import { computed, reactive } from "vue";

const [WIDTH, HEIGHT] = [24, 14];
const [START, GOAL] = [6 * WIDTH + 1, 7 * WIDTH + 22];

const walls = reactive(new Set(Array.from({ length: 9 }, (_, step) => (3 + step) * WIDTH + 12)));

/** The drag that is under way, and the cell that it has reached. */
type Stroke = { x: number; y: number; erases: boolean };
let stroke: Stroke | undefined;

const search = computed(() => {
  const rowAt = (y: number): string =>
    Array.from({ length: WIDTH }, (_, x) => (walls.has(y * WIDTH + x) ? "@" : ".")).join("");
  const rows = Array.from({ length: HEIGHT }, (_, y) => rowAt(y));
  const finder = new Pathfinder({ width: WIDTH, height: HEIGHT, rows });
  const path = finder.find(START, GOAL);
  return { path, states: Array.from({ length: WIDTH * HEIGHT }, (_, cell) => finder.stateOf(cell)) };
});
const path = computed(() => search.value.path);
const countOf = (state: string): number => search.value.states.filter((each) => each === state).length;
const points = computed(() => path.value?.cells.map(({ x, y }) => `${x + 0.5},${y + 0.5}`).join(" "));

/** The cell that the keyboard is on. */
const cursor = reactive({ x: 8, y: 6 });
const STEPS: Record<string, [across: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function press(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey || !(step || event.key === " " || event.key === "Enter")) return;
  event.preventDefault();
  if (!step) {
    paint({ ...cursor, erases: walls.has(cursor.y * WIDTH + cursor.x) });
    return;
  }
  if (event.shiftKey) paint({ ...cursor, erases: false });
  cursor.x = Math.min(Math.max(cursor.x + step[0], 0), WIDTH - 1);
  cursor.y = Math.min(Math.max(cursor.y + step[1], 0), HEIGHT - 1);
  if (event.shiftKey) paint({ ...cursor, erases: false });
}

function cellAt(event: PointerEvent): [x: number, y: number] {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  return [
    Math.floor(((event.clientX - box.left) / box.width) * WIDTH),
    Math.floor(((event.clientY - box.top) / box.height) * HEIGHT),
  ];
}

function begin(event: PointerEvent): void {
  if (event.button !== 0) return;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  const [x, y] = cellAt(event);
  stroke = { x, y, erases: walls.has(y * WIDTH + x) };
  paint(stroke);
}

/** A fast drag skips cells, so this walks from the last one, a side at a time, which leaves no diagonal gap either. */
function extend(event: PointerEvent): void {
  if (!stroke) return;
  const [x, y] = cellAt(event);
  const [across, down] = [Math.abs(x - stroke.x), Math.abs(y - stroke.y)];
  for (let [i, j] = [0, 0]; i + j < across + down; paint(stroke)) {
    if ((i + 0.5) * down < (j + 0.5) * across) [i, stroke.x] = [i + 1, stroke.x + Math.sign(x - stroke.x)];
    else [j, stroke.y] = [j + 1, stroke.y + Math.sign(y - stroke.y)];
  }
}

function end(): void {
  stroke = undefined;
}

function paint({ x, y, erases }: Stroke): void {
  const cell = y * WIDTH + x;
  if (x < 0 || x >= WIDTH || y < 0 || y >= HEIGHT || cell === START || cell === GOAL) return;
  if (erases) walls.delete(cell);
  else walls.add(cell);
}
</script>

<template>
  <div class="demo">
    <svg
      :viewBox="`0 0 ${WIDTH} ${HEIGHT}`"
      role="application"
      tabindex="0"
      aria-label="A grid to draw walls on"
      aria-describedby="path-keys"
      @keydown="press"
      @pointerdown="begin"
      @pointermove="extend"
      @lostpointercapture="end"
    >
      <rect
        v-for="(_, cell) in WIDTH * HEIGHT"
        :key="cell"
        :x="cell % WIDTH"
        :y="Math.floor(cell / WIDTH)"
        width="1"
        height="1"
        :class="walls.has(cell) ? 'wall' : search.states[cell]"
      />
      <polyline :points="points" />
      <circle
        v-for="cell in [START, GOAL]"
        :key="cell"
        :cx="(cell % WIDTH) + 0.5"
        :cy="Math.floor(cell / WIDTH) + 0.5"
        r="0.4"
      />
      <rect class="cursor" v-bind="cursor" width="1" height="1" />
    </svg>
    <p class="legend">
      <span style="--swatch: var(--visited-color);">{{ countOf("visited") }} visited</span>
      <span style="--swatch: var(--queued-color);">{{ countOf("queued") }} still in the queue</span>
    </p>
    <p id="path-keys" class="keys">
      By keyboard, the arrows move, Space adds or removes a wall, and Shift draws as you move.
    </p>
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
.visited {
  fill: var(--visited-color);
}
.queued {
  fill: var(--queued-color);
}
.wall {
  fill: var(--vp-c-text-2);
}
.cursor {
  fill: none;
  stroke: none;
}
svg:focus:not(:focus-visible) {
  outline: none;
}
svg:focus-visible .cursor {
  stroke: var(--vp-c-purple-1);
  stroke-width: 0.18;
}
.demo .keys {
  margin: 0;
  color: var(--vp-c-text-2);
  font-size: 13px;
  line-height: 1.5;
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
