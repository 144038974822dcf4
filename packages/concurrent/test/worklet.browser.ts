import { ENGINE, inBrowser } from "@heapworks/testing/browser";
import { range } from "@heapworks/testing/random";
import { expect, test } from "vitest";

// Firefox cannot suspend an offline context, and WebKit's worklets have a TextDecoder.
test.runIf(ENGINE === "chromium")("a SharedQueue feeds an AudioWorklet, which answers in text", async () => {
  const { samples, report } = await inBrowser("@heapworks/concurrent", async ({ SharedQueue }) => {
    const processor = `import { tools } from "${location.origin}/tools.js";
      registerProcessor("player", class extends AudioWorkletProcessor {
        constructor({ processorOptions }) {
          super();
          [this.samples, this.reports] = processorOptions.map((buffer) => tools.SharedQueue.attach(buffer));
          this.reports.tryEnqueue("♪ TextDecoder is " + typeof TextDecoder);
        }
        process(_, [[channel]]) {
          for (let i = 0; i < channel.length; i++) channel[i] = this.samples.tryDequeue() ?? 0;
          return true;
        }
      });`;
    const samples = SharedQueue.create({ type: "float64", maxSize: 512 });
    const reports = SharedQueue.create({ type: "string", maxSize: 1 });
    const context = new OfflineAudioContext(1, 2048, 44_100);
    await context.audioWorklet.addModule(URL.createObjectURL(new Blob([processor], { type: "text/javascript" })));
    const processorOptions = [samples.buffer, reports.buffer];
    new AudioWorkletNode(context, "player", { processorOptions }).connect(context.destination);

    // Rendering stops after each queueful, for the page to add the next.
    const feed = (from) => samples.tryEnqueueMany(Array.from({ length: 512 }, (_, i) => (from + i) / 2048));
    for (const from of [512, 1024, 1536]) context.suspend(from / 44_100).then(() => feed(from) && context.resume());
    feed(0);
    const rendered = await context.startRendering();
    return { samples: [...rendered.getChannelData(0)], report: await reports.dequeue({ timeout: 5000 }) };
  });
  expect(samples).toEqual(range(2048).map((index) => index / 2048));
  expect(report).toBe("♪ TextDecoder is undefined");
});
