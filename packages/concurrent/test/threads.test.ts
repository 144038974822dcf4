import { describe, expect, test } from "vitest";
import { histories, stress, terminations } from "./scenarios";
import { SHARED } from "./subjects";

describe.each(SHARED)("$name", (subject) => {
  test.each([1, 2, 3, 1024])("four producers reach four consumers once and in order at maxSize %i", (maxSize) =>
    stress(subject, { maxSize }),
  );

  test.each([1, 3, 64])("closes, aborts and timeouts lose nothing at maxSize %i", (maxSize) =>
    stress(subject, { maxSize, impatient: true }),
  );

  test.each([1, 2, 5])("histories at maxSize %i are linearizable", async (maxSize) => {
    expect(await histories(subject, { maxSize, seed: maxSize })).toEqual([]);
  });

  test("a terminated worker leaves no hang and no torn or repeated item", { tags: ["long"] }, () =>
    terminations(subject, { count: 160 }),
  );
});

test("the check of histories catches a queue that looks and then takes", async () => {
  const attach = ({ SharedQueue }, buffer) => {
    const queue = SharedQueue.attach(buffer);
    const take = queue.tryDequeue.bind(queue);
    return Object.assign(queue, { tryDequeue: () => [queue.toArray()[0], take()].reduce((seen, got) => seen ?? got) });
  };
  expect((await histories(SHARED[0], { maxSize: 5, attach })).length).toBeGreaterThan(0);
});
