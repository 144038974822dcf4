import { enrol, SharedQueue } from "@heapworks/concurrent";

self.onmessage = async ({
  data,
}: MessageEvent<SharedArrayBuffer[]>) => {
  await enrol(); // lets the page's supervise learn of this worker's end
  const [jobs, results] = data.map((buffer) =>
    SharedQueue.attach<number>(buffer),
  );
  await jobs.process((n) => results.enqueue(n * n));
};
