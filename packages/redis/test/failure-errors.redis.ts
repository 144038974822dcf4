// What a failure keeps of its error.
import { coded } from "@heapworks/testing/errors";
import { range } from "@heapworks/testing/random";
import { expect, test } from "vitest";
import { connect, fill, open, serverForFile, serverForTest } from "./setting";

const server = await serverForFile();

async function failureOf(thrown, options = {}) {
  const queue = await open(await connect("ioredis", server));
  await fill(queue, ["job"]);
  await queue.close();
  await queue.process(() => Promise.reject(thrown), { ...options, onError() {} });
  return (await queue.failures())[0];
}

test("keeps three causes, whatever characters they have", async () => {
  const refused = Object.assign(new Error("connect\t]\n100%"), { code: "ECONNREFUSED" });
  refused.cause = refused;
  const { error, attempts } = await failureOf(new TypeError("fetch\tfailed", { cause: refused }));
  expect([error.name, error.message, attempts]).toEqual(["TypeError", "fetch\tfailed", 1]);
  expect([error.cause.code, error.cause.cause.cause.message]).toEqual(["ECONNREFUSED", refused.message]);
  expect("cause" in error.cause.cause.cause).toBe(false);
});

test("shows the fields of a plain object that was thrown", async () => {
  for (const thrown of [{ status: 503 }, Object.assign(Object.create(null), { status: 503 })])
    expect((await failureOf(thrown)).error.message).toBe('{"status":503}');
});

test.each([new TypeError("in delay"), "in delay", Object.freeze(new Error("in delay", { cause: "another" }))])(
  "has the job's own error as the cause of what retry.delay throws (%#)",
  async (thrown) => {
    const delay = () => {
      throw thrown;
    };
    const { error } = await failureOf(new Error("own", { cause: "root" }), { retry: { attempts: 2, delay } });
    expect([error.message, error.cause.message, error.cause.cause.message]).toEqual([
      expect.stringContaining("in delay"),
      "own",
      "root",
    ]);
  },
);

test("if retry.delay throws one error for all, onError gets that very one, and each failure has its own cause", async () => {
  const [queue, giveUp, heard] = [await open(await connect("ioredis", server)), new Error("give up"), []];
  await fill(queue, ["a", "b"]);
  await queue.close();
  const delay = () => {
    throw giveUp;
  };
  const options = { retry: { attempts: 2, delay }, concurrency: 2, onError: (error) => heard.push(error === giveUp) };
  await queue.process((item) => Promise.reject(new Error(item)), options);
  const causes = (await queue.failures()).map(({ error }) => error.cause.message);
  expect([causes, heard, "cause" in giveUp]).toEqual([["a", "b"], [true, true], false]);
});

test("a backlog that fills maxmemory takes under twice that as failures, and the error names clearFailures", async () => {
  const maxmemory = 4_000_000;
  const full = await serverForTest({ maxmemory });
  const queue = await open(await connect("ioredis", full));
  const fillUp = async () => {
    for (;;) await fill(queue, range(500));
  };
  await expect(fillUp()).rejects.toThrow(coded("ERR_OUT_OF_MEMORY", /clearFailures/));
  const size = await queue.getSize();
  await queue.close();
  await queue.process(() => Promise.reject(new RangeError("long ".repeat(150))), { concurrency: 200, onError() {} });
  const used = Number(/used_memory:(\d+)/.exec(await full.admin.info("memory"))[1]);
  const failures = await queue.failures();
  expect([failures.length, failures[0].error.name]).toEqual([size, "RangeError"]);
  expect(failures.some(({ error }) => error.message.length === 64)).toBe(true);
  expect(used).toBeLessThan(2 * maxmemory);
});
