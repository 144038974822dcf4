import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { TOOLS } from "./threads";

function findChromium() {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? candidates.find(existsSync);
  if (!found) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM_PATH");
  return found;
}

/** Serves `respond` on loopback and opens a page, for the length of one test. */
export async function openPage(respond, path = "/", options = {}) {
  const server = createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  onTestFinished(() => browser.close());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const page = await browser.newPage(options);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.route(
    (url) => url.origin !== origin,
    (route) => {
      problems.push(`asked another host for ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(origin + path);
  return { page, problems };
}

/**
 * Runs `task(tools)` on a page's main thread. `tools` has the package's exports, and a `spawn` that runs a task in a
 * Web Worker. Tasks travel as source text.
 */
export async function inBrowser(packageName, task, { isolated = true } = {}) {
  const contents = `
    import * as exports from "${packageName}";
    export const tools = { ...exports, ...${TOOLS}, spawn };
    function spawn(task, data) {
      const worker = new Worker("/tools.js", { type: "module" });
      worker.postMessage([String(task), data]);
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data: [result, error] }) => (error ? reject(error) : resolve(result));
      });
    }
    if (globalThis.WorkerGlobalScope) onmessage = ({ data: [task, data] }) =>
      (async () => (0, eval)(task)(tools, data))().then((result) => postMessage([result]), (e) => postMessage([0, e]));`;
  const stdin = { contents, resolveDir: import.meta.dirname };
  const script = buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles[0].text;
  const isolation = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const { page } = await openPage(({ url }, response) => {
    const isScript = url === "/tools.js";
    response.writeHead(200, { ...(isolated && isolation), "Content-Type": isScript ? "text/javascript" : "text/html" });
    response.end(isScript ? script : "<!doctype html><title>Test</title>");
  });
  return page.evaluate(`import("/tools.js").then(({ tools }) => (${task})(tools))`);
}
