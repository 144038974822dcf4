// Worker threads crawl a site through one shared frontier. A shared set keeps any page from being fetched twice, and
// `idle` says when the last page has been read and has added no other. A limiter keeps the requests polite.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { type JobContext, Limiter, SharedQueue } from "@heapworks/concurrent";
import { ConcurrentHashSet } from "@heapworks/concurrent-set";

const PAGES = 300;

/** Starts a site on loopback whose pages link to each other, and every hundredth to one that is missing. */
async function startSite(onRequest: () => void): Promise<Server> {
  const site = createServer(({ url }, response) => {
    onRequest();
    const page = Number(url?.slice(1));
    if (!(page < PAGES)) return response.writeHead(404).end();
    const links = [2 * page + 1, 2 * page + 2, page >> 2].filter((other) => other < PAGES);
    if (page % 100 === 99) links.push(page + 1000);
    return response.end(links.map((other) => `<a href="/${other}">page ${other}</a>`).join("\n"));
  });
  await once(site.listen(0, "127.0.0.1"), "listening");
  return site;
}

async function crawl([frontierBuffer, seenBuffer]: SharedArrayBuffer[]): Promise<void> {
  const frontier = SharedQueue.attach<string>(frontierBuffer);
  const seen = ConcurrentHashSet.attach<string>(seenBuffer);
  const visit = async (url: string, { signal }: JobContext): Promise<void> => {
    const response = await fetch(url, { signal });
    const html = await response.text();
    if (!response.ok) throw new Error(`status ${response.status}`);
    for (const [, link] of html.matchAll(/href="([^"]*)"/g)) {
      const { href } = new URL(link, url);
      if (seen.add(href)) await frontier.enqueue(href);
    }
  };
  const onError = (error: unknown, url: string): void => console.log(`skipped ${new URL(url).pathname}: ${error}`);
  // Each thread has its own limiter, so the site sees up to three times these figures.
  const limiter = new Limiter({ concurrency: 4, rate: { count: 20, ms: 100 } });
  await frontier.process(visit, { limiter, jobTimeout: 30_000, onError });
}

async function main(): Promise<void> {
  let requests = 0;
  const site = await startSite(() => requests++);
  const start = `http://127.0.0.1:${(site.address() as AddressInfo).port}/0`;

  // The consumers also produce, so the frontier must be too large to fill: if it did, they would all wait for room.
  const frontier = SharedQueue.create<string>({ maxSize: 4096 });
  const seen = ConcurrentHashSet.create({ type: "string" });
  seen.add(start);
  await frontier.enqueue(start);
  const exits = [1, 2, 3].map(() =>
    once(new Worker(new URL(import.meta.url), { workerData: [frontier.buffer, seen.buffer] }), "exit"),
  );

  await frontier.idle();
  frontier.close();
  await Promise.all(exits);
  site.close();
  console.log(`Found ${seen.size} links with ${requests} requests.`);
}

await (isMainThread ? main() : crawl(workerData));
