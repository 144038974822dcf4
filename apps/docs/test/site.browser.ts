import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openPage } from "@heapworks/testing/browser";
import axe from "axe-core";
import sirv from "sirv";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, expect, test } from "vitest";

const BASE = "/some/base/";
const folder = mkdtempSync(join(tmpdir(), "heapworks-site-"));

beforeAll(() => {
  const env = {
    ...process.env,
    NODE_ENV: "production",
    GITHUB_SERVER_URL: "https://github.com",
    GITHUB_REPOSITORY: "owner/name",
  };
  execSync(`npm run build -- --base ${BASE} --outDir "${join(folder, BASE)}"`, {
    cwd: join(import.meta.dirname, ".."),
    env,
  });
}, 600_000);
afterAll(() => rmSync(folder, { recursive: true }));

async function open(path, options = undefined) {
  const opened = await openPage(sirv(folder), BASE + path, options);
  await opened.page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  return opened;
}

const eventually = (locator) => expect.poll(() => locator.textContent(), { timeout: 20_000 });

test("a search leads to a reference page", async () => {
  const { page, problems } = await open("");
  await page.getByRole("button", { name: "Search" }).click();
  await page.locator("#localsearch-input").fill("tryDequeueMany");
  await page.locator('.VPLocalSearchBox a[href*="classes/SharedQueue"]').first().click();
  await eventually(page.locator("h1")).toContain("SharedQueue");
  await eventually(page.locator("main")).toContain("Removes and returns up to max items");
  expect(problems).toEqual([]);
});

test("the path goes round the walls that the reader draws, however fast", async () => {
  const { page, problems } = await open("demos/pathfinding.html");
  const length = page.locator(".demo output");
  await page.getByRole("button", { name: "Clear walls" }).click();
  await eventually(length).toContain("21.41");
  const { x, y, width, height } = await page.locator(".demo svg").boundingBox();
  await page.mouse.move(x + width * 0.52, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.52, y + height * 0.75);
  await eventually(length).toContain("24.73");
  await page.mouse.move(x + width * 0.52, y + height + 30);
  await eventually(length).toBe("There is no path.");
  await page.mouse.up();

  await page.getByRole("button", { name: "Clear walls" }).click();
  await page.mouse.move(x + width * 0.2, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.8, y + height - 2);
  await eventually(length).toBe("There is no path.");
  expect(problems).toEqual([]);
});

test("walls can be drawn by keyboard, and a right click draws none", async () => {
  const { page, problems } = await open("demos/pathfinding.html");
  await page.getByRole("button", { name: "Clear walls" }).click();
  await page.locator(".demo svg").click({ button: "right" });
  await page.getByRole("button", { name: "Clear walls" }).focus();
  const press = async (key, times = 1) => {
    for (let left = times; left > 0; left--) await page.keyboard.press(key);
  };
  await press("Shift+Tab");
  await press("ArrowUp", 9);
  expect(await page.locator("rect.wall").count()).toBe(0);
  await press("Shift+ArrowDown", 13);
  await eventually(page.locator(".demo output")).toBe("There is no path.");
  await press("Space");
  await eventually(page.locator(".demo output")).toContain("The shortest path");
  expect([await page.locator("rect.wall").count(), problems]).toEqual([13, []]);
});

test("the histogram follows the weights, and a bad one gets its message", async () => {
  const { page, problems } = await open("demos/loot.html");
  await page.getByLabel("coin").fill("0");
  await eventually(page.locator("output[for=coin]")).toBe("0.0%");
  await page.getByLabel("crown").fill("1e12");
  await eventually(page.locator("output[for=crown]")).toBe("100.0%");
  await page.getByLabel("gem").fill("1,5");
  await eventually(page.locator(".row", { hasText: "gem" }).getByRole("alert")).toContain("Write 1.5 or 15");
  await eventually(page.locator("output[for=crown]")).toBe("100.0%");
  await page.getByLabel("gem").fill("1 in 4");
  await eventually(page.locator("#gem-note")).toBe("Read as a chance of 25%.");
  await eventually(page.locator("output[for=gem]")).toMatch(/^2[45]\./);
  expect(problems).toEqual([]);
});

test("a search finds the recipes and the migration tables", async () => {
  const { page } = await open("");
  await page.getByRole("button", { name: "Search" }).click();
  const places = { delay: "work-queues", retry: "scheduler", piscina: "recipes/piscina", mnemonist: "from-javascript" };
  for (const [word, place] of Object.entries(places)) {
    await page.locator("#localsearch-input").fill(word);
    await expect
      .poll(() => page.locator(`.VPLocalSearchBox a[href*="${place}"]`).count(), { timeout: 20_000 })
      .not.toBe(0);
  }
});

test("a search for a common word finds its guide first", async () => {
  const { page } = await open("");
  await page.getByRole("button", { name: "Search" }).click();
  for (const [words, place] of [
    ["decreaseKey", "heaps.html#graph-search"],
    ["semaphore", "limiter.html"],
    ["max heap", "heaps.html#min-heap"],
    ["throttle", "limiter.html"],
    ["backpressure", "async-queues.html"],
    ["dead letter", "redis.html#failures"],
  ]) {
    await page.locator("#localsearch-input").fill(words);
    const first = page.locator(".VPLocalSearchBox .result").first();
    await expect.poll(() => first.getAttribute("href"), { timeout: 20_000 }).toContain(`guide/${place}`);
  }
});

test("a search for any error's code finds its own entry first", async () => {
  const { page } = await open("");
  const source = readFileSync(new URL("../../../packages/checks/src/errors.ts", import.meta.url), "utf8");
  const codes = new Set(source.match(/ERR_\w+/g));
  expect(codes.size).toBeGreaterThan(15);
  await page.getByRole("button", { name: "Search" }).click();
  for (const code of codes) {
    await page.locator("#localsearch-input").fill(code);
    const first = page.locator(".VPLocalSearchBox .result").first();
    const entry = `${BASE}errors.html#${code.toLowerCase().replaceAll("_", "-")}`;
    await expect.poll(() => first.getAttribute("href"), { timeout: 20_000 }).toBe(entry);
  }
});

test("a search finds an error by its words, and the benchmarks by a peer", async () => {
  const { page } = await open("");
  await page.getByRole("button", { name: "Search" }).click();
  const firstOf = (count) =>
    page.locator(".VPLocalSearchBox .result").evaluateAll(
      (links, n) =>
        links
          .slice(0, n)
          .map(({ href }) => href)
          .join(),
      count,
    );
  for (const [words, place, count] of [
    ["TOO_LARGE", "err-too-large", 1],
    ["lock timeout", "err-lock-timeout", 1],
    ["too large", "err-too-large", 1],
    ["flatqueue", "benchmarks.html", 3],
    ["lock", "threads.html#locks", 3],
  ]) {
    await page.locator("#localsearch-input").fill(words);
    await expect.poll(() => firstOf(count), { timeout: 20_000 }).toContain(place);
  }
});

test("the reference gives each method's cost, lists picked options, and links error codes", () => {
  const reference = join(import.meta.dirname, "../pages/reference");
  const read = (path) => readFileSync(join(reference, path), "utf8");
  const calls = globSync("*/{classes,functions}/*.md", { cwd: reference }).flatMap((path) =>
    read(path)
      .split("\n### ")
      .slice(path.includes("classes") ? 1 : 0)
      .map((text) => ({ name: `${path} ${text.split("\n")[0]}`, text })),
  );
  expect(calls.length).toBeGreaterThan(500);
  expect(calls.filter(({ text }) => !/O\(|same (as|cost)/i.test(text)).map(({ name }) => name)).toEqual([]);
  expect(
    calls.filter(({ name, text }) => name.includes("functions") && !text.includes("import {")).map(({ name }) => name),
  ).toEqual([]);
  expect(
    calls
      .filter(({ text }) => /\(options\?: [A-Z]/.test(text) && !text.includes("**Options:**"))
      .map(({ name }) => name),
  ).toEqual([]);
  expect(read("shared-memory/classes/Mutex.md")).toContain("[`ERR_OWNER_DIED`](/errors#err-owner-died)");
  expect(read("limiter/type-aliases/Rate.md").match(/^- `\w+`/gm)).toEqual(["- `count`", "- `ms`", "- `weight`"]);
});

test("every class leads to a guide, in which its name leads back", () => {
  const read = (path) => readFileSync(join(folder, BASE, path), "utf8");
  const classes = globSync("reference/*/classes/*.html", { cwd: join(folder, BASE) });
  expect(classes.length).toBeGreaterThan(25);
  const unlinked = classes.filter((path) => {
    const [, guide, anchor] = /href="[^"]*(guide\/[^"#]*)#?([^"]*)">Read its guide/.exec(read(path));
    const text = /<main.*<\/main>/s.exec(read(guide))[0];
    return !text.includes(`${path}"`) || (anchor && !text.includes(`id="${anchor}"`));
  });
  expect(unlinked).toEqual([]);
});

test("the home page shows what A* visited and still holds, the licence and the repository", async () => {
  const { page } = await open("");
  const counts = [await page.locator("rect.visited").count(), await page.locator("rect.queued").count()];
  expect(Math.min(...counts)).toBeGreaterThan(9);
  await eventually(page.locator(".legend")).toMatch(new RegExp(`${counts[0]} visited\\s*${counts[1]} still`));
  await eventually(page.locator("footer")).toContain("MIT licence");
  expect(await page.locator("footer a").getAttribute("href")).toBe("https://github.com/owner/name");
});

test("the limiter's demo opens running, follows its controls, and lets an urgent job jump any backlog", async () => {
  const { page, problems } = await open("demos/limiter.html");
  const click = (name) => page.getByRole("button", { name }).click();
  const status = page.locator(".demo output");
  await eventually(status).toMatch(/^[1-3] running/);
  await page.getByLabel("Concurrency").fill("8");
  await page.getByLabel("Starts a second").fill("9");
  await eventually(status).toBe("0 running, 0 waiting");
  await page.getByLabel("Concurrency").fill("1");
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 10_000);
  for (const name of ["Get a 429", ...Array(4).fill("Add 10 jobs"), "Add an urgent job"]) await click(name);
  await eventually(status).toBe("0 running, 41 waiting, paused");
  await page.clock.runFor(2200);
  await eventually(status).toBe("1 running, 40 waiting");
  expect(await page.locator("rect.urgent").count()).toBe(1);
  await page.getByLabel("Concurrency").fill("4");
  await page.clock.runFor(50);
  await eventually(status).toBe("4 running, 37 waiting");
  expect(problems).toEqual([]);
});

test("a class's page has its example before its rules, and lists the options of process", async () => {
  const { page } = await open("reference/redis/classes/RedisQueue.html");
  expect(await page.locator("main").textContent()).toMatch(
    /RedisQueue\.open\(.*ERR_UNAVAILABLE.*jobTimeout: Milliseconds/s,
  );
  expect(await page.locator("main p:has(~ .language-ts):not(.language-ts ~ p)").count()).toBe(2);
});

test("a link to a section of the benchmarks opens its boxes", async () => {
  const { page } = await open("benchmarks.html#redis");
  await expect.poll(() => page.locator("details[open] summary").allTextContents()).toEqual(["Against BullMQ"]);
  await page.locator('main a[href="#method"]').first().click();
  await expect.poll(() => page.locator("details[open]").count()).toBe(3);
});

test("a class's page starts with its construction, and says only what is true of it", async () => {
  const { page } = await open("reference/concurrent/classes/SharedQueue.html");
  expect(await page.locator("main td").first().textContent()).toBe("create");
  const text = await page.locator("main").textContent();
  expect(text).toContain("dequeue(options?: WaitOptions): Promise<T>");
  expect(text).not.toMatch(/Inherited from|log n|no bound|@fact|or Infinity if/);
  expect(text).toMatch(/type: How items are stored: "int32"/);
});

test.each([
  ["a phone, light", { viewport: { width: 375, height: 700 }, colorScheme: "light" }],
  ["a desktop, dark", { viewport: { width: 1280, height: 800 }, colorScheme: "dark" }],
])("on %s, no page scrolls sideways or fails axe-core", { timeout: 600_000 }, async (_, options) => {
  const { page, problems } = await open("", options);
  const home = page.url();
  const paths = globSync("**/*.html", { cwd: join(folder, BASE), ignore: ["404.html"] });
  expect(paths.length).toBeGreaterThan(100);
  await page.evaluate(axe.source);
  for (const path of paths) {
    // The site's router follows a link, which is much quicker than loading each page.
    await page.evaluate(async (href) => {
      const shown = () => document.querySelector("h1");
      const before = location.href === href.replace(/index.html$/, "") ? undefined : shown();
      document.body.appendChild(Object.assign(document.createElement("a"), { href })).click();
      document.body.lastChild.remove();
      while (!shown() || shown() === before) await new Promise(requestAnimationFrame);
      for (const details of document.querySelectorAll("details")) details.open = true;
    }, home + path);
    const tooWide = await page.evaluate(() => {
      // On a phone, a code sample scrolls within its own box.
      const selector = `main table, main figure${innerWidth > 1000 ? ", main pre" : ""}`;
      const parts = [document.documentElement, ...document.querySelectorAll(selector)];
      const sticksOut = (part) =>
        part.scrollWidth > part.clientWidth + 1 || part.getBoundingClientRect().right > innerWidth;
      return parts.filter(sticksOut).map(({ tagName }) => tagName);
    });
    if (tooWide.length > 0) problems.push(`${path}: too wide: ${tooWide}`);
    // The reference's pages come from a few templates, and these have one of each.
    if (path.startsWith("reference/") && !/^reference\/(index|redis)/.test(path)) continue;
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
    for (const { id, nodes } of violations)
      problems.push(`${path}: ${id}: ${nodes[0].target} ${nodes[0].failureSummary.split("\n")[1]}`);
  }
  expect(problems).toEqual([]);
});

test("the benchmarks lead with a summary, and fold the rest", async () => {
  const { page } = await open("benchmarks.html");
  expect(await page.locator("figure .bar").count()).toBeGreaterThan(100);
  expect(await page.locator("figure .bar").first().isVisible()).toBe(false);
  expect(await page.locator("figure .track").count()).toBeGreaterThan(10);
});
