import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openPage } from "@heapworks/testing/browser";
import { build, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";

test("the Vite recipe builds, and its worker answers", async () => {
  const outDir = mkdtempSync(join(tmpdir(), "heapworks-vite-"));
  onTestFinished(() => rmSync(outDir, { recursive: true }));
  const config = { root: join(import.meta.dirname, "../vite-recipe"), logLevel: "error", build: { outDir } };
  await build(config);
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  const { page, problems } = await openPage(server.middlewares);
  await expect.poll(() => page.locator("body").innerText(), { timeout: 20_000 }).toBe("1 4 9");
  expect(problems).toEqual([]);
});
