import { execSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openPage } from "@heapworks/tooling/browser";
import sirv from "sirv";
import { afterAll, beforeAll, expect, test } from "vitest";

const BASE = "/some/base/";
const folder = mkdtempSync(join(tmpdir(), "heapworks-site-"));

beforeAll(() => {
  const env = { ...process.env, NODE_ENV: "production" };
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

test("the path goes round the walls that the reader draws", async () => {
  const { page, problems } = await open("demos/pathfinding.html");
  const length = page.locator(".demo output");
  await page.getByRole("button", { name: "Clear walls" }).click();
  await eventually(length).toContain("21.41");
  const { x, y, width, height } = await page.locator(".demo svg").boundingBox();
  await page.mouse.move(x + width * 0.52, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.52, y + height * 0.75, { steps: 40 });
  await eventually(length).toContain("24.73");
  await page.mouse.move(x + width * 0.52, y + height - 2, { steps: 20 });
  await eventually(length).toBe("There is no path.");
  expect(problems).toEqual([]);
});

test("the histogram follows the weights, and a bad one gets its message", async () => {
  const { page, problems } = await open("demos/loot.html");
  await page.getByLabel("coin").fill("0");
  await eventually(page.locator("output[for=coin]")).toBe("0.0%");
  await page.getByLabel("crown").fill("1e12");
  await eventually(page.locator("output[for=crown]")).toBe("100.0%");
  await page.getByLabel("gem").fill("-1");
  await eventually(page.getByRole("alert")).toContain("not -1");
  expect(problems).toEqual([]);
});

test("the charts are drawn, and fit a phone", async () => {
  const { page, problems } = await open("benchmarks.html", { viewport: { width: 375, height: 700 } });
  expect(await page.locator("figure .bar").count()).toBeGreaterThan(100);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(problems).toEqual([]);
});
