import { getEventListeners } from "node:events";
import {
  Alarm,
  LONGEST_TIMER,
  NOT_YET,
  startTimer,
  TimerClock,
  WaitLine,
  watchAbort,
} from "@heapworks/concurrent-core";
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { afterEach, beforeEach, expect, test, vi } from "vitest";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function lineOf(items) {
  const line = new WaitLine();
  return { line, take: (options = undefined) => line.run("take", () => items.shift() ?? NOT_YET, options) };
}

test("waiters are served in call order, and a newcomer does not pass them", async () => {
  const items = [];
  const { take } = lineOf(items);
  const early = [take(), take()];
  items.push("a", "b", "c");
  expect(await Promise.all([...early, take()])).toEqual(["a", "b", "c"]);
});

test("a waiter that gives up takes nothing, and leaves no timer or listener", async () => {
  const [items, controller] = [[], new AbortController()];
  const { line, take } = lineOf(items);
  const { signal } = controller;
  const outcomes = Promise.allSettled([take({ timeout: 5, signal }), take({ timeout: 99, signal }), take()]);
  await vi.advanceTimersByTimeAsync(5);
  controller.abort("why");
  items.push("a");
  line.serve();
  expect((await outcomes).map(({ value, reason }) => value ?? reason)).toEqual([coded("ERR_TIMEOUT"), "why", "a"]);
  expect([line.size, vi.getTimerCount(), getEventListeners(signal, "abort")]).toEqual([0, 0, []]);
});

test("a waiter gets what came before its timeout, though nothing woke it", async () => {
  const items = [];
  const taking = lineOf(items).take({ timeout: 5 });
  items.push("a");
  await vi.advanceTimersByTimeAsync(5);
  expect(await taking).toBe("a");
});

test("all who watch a signal share one listener", () => {
  const [controller, heard] = [new AbortController(), []];
  const stops = range(20).map((n) => watchAbort(controller.signal, () => heard.push(n)));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  stops[0]();
  controller.abort();
  expect(heard).toEqual(range(19, 1));
});

test("a timer waits for longer than setTimeout can", () => {
  const fire = vi.fn();
  startTimer(2 * LONGEST_TIMER + 5, fire);
  vi.advanceTimersByTime(2 * LONGEST_TIMER + 4);
  expect(fire).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(fire).toHaveBeenCalledOnce();
});

test("an alarm keeps one timer, for the earliest time", () => {
  const [clock, ring] = [new TimerClock(), vi.fn()];
  const alarm = new Alarm(clock, ring);
  for (const delay of [30, 10, 20]) alarm.set(clock.now() + delay);
  expect(vi.getTimerCount()).toBe(1);
  vi.advanceTimersByTime(10);
  expect([ring.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
});
