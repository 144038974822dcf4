<script setup lang="ts">
import { Limiter } from "@heapworks/limiter";
import { computed, onMounted, onUnmounted, reactive, ref, watchEffect } from "vue";

/** The milliseconds that the timeline shows, its rows, and how many of those are left to ended jobs under a backlog. */
const [SPAN, ROWS, ENDED_ROWS] = [8000, 24, 8];
const BAN = 2000;

interface Job {
  id: number;
  isUrgent: boolean;
  added: number;
  started?: number;
  ended?: number;
}

const limiter = new Limiter();
const [concurrency, perSecond] = [ref(3), ref(4)];
const jobs = reactive<Job[]>([]);
const bans = reactive<number[]>([]);
const now = ref(0);
const status = ref("0 running, 0 waiting");
let [frame, nextId] = [0, 0];

/** The jobs that fit, in the order in which they start. */
const shown = computed(() => {
  const waiting = jobs.filter(({ started }) => !started).sort((a, b) => +b.isUrgent - +a.isUrgent);
  const started = jobs.filter(({ started }) => started).sort((a, b) => Number(a.started) - Number(b.started));
  return [...started, ...waiting].slice(0, ROWS);
});

watchEffect(() => {
  limiter.concurrency = concurrency.value;
  limiter.rate = { count: perSecond.value, ms: 1000 };
});

/** Draws frames for as long as anything happens, and then leaves the picture still. */
function draw(): void {
  cancelAnimationFrame(frame);
  now.value = performance.now();
  const ended = jobs.filter((job) => job.ended);
  for (const job of ended.slice(0, Math.max(0, Math.min(jobs.length - ROWS, ended.length - ENDED_ROWS))))
    jobs.splice(jobs.indexOf(job), 1);
  status.value = `${limiter.running} running, ${limiter.size} waiting${limiter.paused ? ", paused" : ""}`;
  if (limiter.running + limiter.size > 0 || limiter.paused) frame = requestAnimationFrame(draw);
}

function add(count: number, isUrgent: boolean): void {
  for (let left = count; left > 0; left--) {
    const job = reactive<Job>({ id: nextId++, isUrgent, added: performance.now() });
    jobs.push(job);
    // Leaving the page clears the limiter, which rejects these.
    limiter.run(() => work(job), { priority: isUrgent ? -1 : 0 }).catch(() => {});
  }
  draw();
}

async function work(job: Job): Promise<void> {
  job.started = performance.now();
  await new Promise((resolve) => setTimeout(resolve, 400 + 600 * Math.random()));
  job.ended = performance.now();
}

function ban(): void {
  bans.push(performance.now());
  limiter.pauseFor(BAN);
  draw();
}

/** Places a stretch of time on the timeline, whose right edge is now. */
function stretch(from: number, to: number = now.value): Record<"x" | "width", string> {
  const percentOf = (time: number): number => 100 * Math.min(1, Math.max(0, 1 - (now.value - time) / SPAN));
  return { x: `${percentOf(from)}%`, width: `${Math.max(0, percentOf(to) - percentOf(from))}%` };
}

onMounted(() => add(16, false));

onUnmounted(() => {
  limiter.clear();
  cancelAnimationFrame(frame);
});
</script>

<template>
  <div class="demo">
    <p class="controls">
      <label>Concurrency <input v-model.number="concurrency" type="range" min="1" max="8"> {{ concurrency }}</label>
      <label>Starts a second <input v-model.number="perSecond" type="range" min="1" max="9"> {{ perSecond }}</label>
    </p>
    <p class="controls">
      <button type="button" @click="add(10, false)">Add 10 jobs</button>
      <button type="button" @click="add(1, true)">Add an urgent job</button>
      <button type="button" @click="ban">Get a 429</button>
    </p>
    <svg :height="12 * ROWS + 4" role="img" aria-label="A timeline of the jobs">
      <rect v-for="at in bans" :key="at" class="ban" height="100%" v-bind="stretch(at, at + BAN)" />
      <g v-for="(job, row) in shown" :key="job.id" :transform="`translate(0 ${12 * row + 3})`">
        <rect
          class="waiting"
          :class="{ rushed: job.isUrgent }"
          y="3"
          height="3"
          v-bind="stretch(job.added, job.started)"
        />
        <rect
          v-if="job.started"
          :class="job.isUrgent ? 'urgent' : 'running'"
          height="9"
          rx="2"
          v-bind="stretch(job.started, job.ended)"
        />
      </g>
    </svg>
    <p class="legend">
      <span style="--swatch: var(--vp-c-text-3);">waiting</span>
      <span style="--swatch: var(--vp-c-brand-2);">running</span>
      <span style="--swatch: var(--vp-c-purple-1);">urgent</span>
      <span style="--swatch: var(--queued-color);">paused</span>
    </p>
    <p>
      <output aria-live="off">{{ status }}</output>. The timeline shows the last {{ SPAN / 1000 }} seconds, and up to
      {{ ROWS }} jobs.
    </p>
  </div>
</template>

<style scoped>
.controls {
  display: flex;
  flex-wrap: wrap;
  gap: 8px 16px;
}
.controls input {
  padding: 0;
  vertical-align: middle;
  accent-color: var(--vp-c-brand-2);
}
svg {
  width: 100%;
  background: var(--vp-c-bg-soft);
}
.ban {
  fill: var(--queued-color);
}
.waiting {
  fill: var(--vp-c-text-3);
}
.running {
  fill: var(--vp-c-brand-2);
}
.urgent,
.rushed {
  fill: var(--vp-c-purple-1);
}
</style>
