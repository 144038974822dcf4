import { ENGINE, inBrowser } from "@heapworks/testing/browser";
import { cloneSamples, describeValue } from "@heapworks/testing/clone-samples";
import { range } from "@heapworks/testing/random";
import { expect, test } from "vitest";

const PACKAGE = "@heapworks/concurrent";

test("strings go from a page through two Web Workers and back, unchanged", async () => {
  const { sent, received, refusal } = await inBrowser(PACKAGE, async ({ SharedPriorityQueue, SharedQueue, spawn }) => {
    const jobs = SharedPriorityQueue.create({ type: "string", maxSize: 3 });
    const results = SharedQueue.create({ type: "json", maxSize: 2 });
    const echo = async ({ SharedPriorityQueue, SharedQueue }, [from, to, blocking]) => {
      const [jobs, results] = [SharedPriorityQueue.attach(from), SharedQueue.attach(to)];
      for await (const text of jobs) await results[blocking ? "enqueueSync" : "enqueue"]({ text });
    };
    const workers = [true, false].map((blocking) => spawn(echo, [jobs.buffer, results.buffer, blocking]));
    const sent = Array.from({ length: 600 }, (_, n) => n + ["é", "日本語😀", "\ud800", "x"][n % 4].repeat(n % 70));
    for (const text of sent) jobs.enqueue(text, text.length, { unique: "item" });
    const received = [];
    while (received.length < sent.length) received.push((await results.dequeue()).text);
    const refusal = await (async () => results.dequeueSync())().catch((error) => error.code);
    jobs.close();
    await Promise.all(workers);
    return { sent: JSON.stringify(sent.sort()), received: JSON.stringify(received.sort()), refusal };
  });
  expect(received).toBe(sent);
  expect(refusal).toBe("ERR_UNSUPPORTED");
});

test("without the isolation headers, create says so and the local queues work", async () => {
  const task = async ({ AsyncQueue, SharedQueue }) => {
    const local = new AsyncQueue();
    for (const item of [0, 1]) local.enqueue(item);
    const error = await (async () => SharedQueue.create({ type: "int32", maxSize: 1 }))().catch((error) => error);
    return [error.code, error.message, local.toArray()];
  };
  const outcome = await inBrowser(PACKAGE, task, { isolated: false });
  expect(outcome).toEqual(["ERR_UNSUPPORTED", expect.stringMatching(/Opener-Policy.*Embedder-Policy/), range(2)]);
});

test.runIf(ENGINE === "firefox-polling")("this browser has no Atomics.waitAsync, so the other tests poll", async () => {
  expect(await inBrowser(PACKAGE, () => typeof Atomics.waitAsync)).toBe("undefined");
});

test("values with no type go through a Web Worker and a map as structuredClone copies them, and a host's objects are refused", async () => {
  const task = `async ({ ConcurrentHashMap, SharedPriorityQueue, SharedQueue, spawn }) => {
    const [samples, describeValue] = [[...(${cloneSamples})(), "é".repeat(3e6)], ${describeValue}];
    const [there, back] = [SharedPriorityQueue.create({ maxSize: 3 }), SharedQueue.create({ maxSize: 3 })];
    const echo = async ({ ConcurrentHashMap, SharedPriorityQueue, SharedQueue }, [from, to]) => {
      const [map, back] = [ConcurrentHashMap.create({ keyType: "int32" }), SharedQueue.attach(to)];
      for await (const value of SharedPriorityQueue.attach(from)) back.enqueueSync(map.set(1, value).get(1));
    };
    const worker = spawn(echo, [there.buffer, back.buffer]);
    const copy = (value) => there.enqueue(value, 0).then(() => Promise.race([back.dequeue(), worker]));
    const wrong = [];
    for (const value of samples)
      if (describeValue(await copy(value)) !== describeValue(structuredClone(value))) wrong.push(describeValue(value).slice(0, 99));
    const frame = document.body.appendChild(document.createElement("iframe")).contentWindow;
    const far = await copy(frame.eval("({ at: new Date(5), tags: new Set([1]) })"));
    const thrown = Object.assign(new RangeError("far", { cause: AbortSignal.abort().reason }), { code: "E" });
    const error = await copy(thrown);
    const hosts = [new URL(location.href), new Blob([]), document.body, new Headers(), new WeakSet(), there.buffer, [].values()];
    const codes = await Promise.all(hosts.map((host) => copy({ host }).catch(({ code }) => code)));
    there.close();
    await worker;
    const fields = [error instanceof RangeError, error.message, error.stack === thrown.stack, error.code, error.cause.name];
    return [samples.length > 100, wrong, describeValue(far), fields, [...new Set(codes)]];
  }`;
  expect(await inBrowser([PACKAGE, "@heapworks/concurrent-set"], task)).toEqual([
    true,
    [],
    describeValue({ at: new Date(5), tags: new Set([1]) }),
    [true, "far", true, "E", "AbortError"],
    ["ERR_INVALID_ARGUMENT"],
  ]);
});
