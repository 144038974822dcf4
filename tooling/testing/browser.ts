import { createServer } from "node:http";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { findProgram, openFirefox, openWebKit } from "./engines";
import { TOOLS } from "./threads";

/** The browser that `inBrowser` uses: chromium, firefox, firefox-polling (with no `Atomics.waitAsync`) or webkit. */
export const ENGINE = process.env.BROWSER_ENGINE ?? "chromium";

async function serve(respond) {
  const server = createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Serves `respond` on loopback and opens a page in Chromium, for the length of one test. */
export async function openPage(respond, path = "/", options = {}) {
  const origin = await serve(respond);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({
    executablePath: findProgram("CHROMIUM_PATH", "chromium", "chromium-browser"),
    args,
  });
  onTestFinished(() => browser.close());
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
 * Runs `task(tools)` on a page's main thread. `tools` has the packages' exports, and a `spawn` that runs a task in a
 * Web Worker. Tasks travel as source text.
 */
export async function inBrowser(packages, task, { isolated = true } = {}) {
  const names = [packages].flat();
  const contents = `
    ${names.map((name, index) => `import * as exports${index} from "${name}";`).join("")}
    export const tools = { ${names.map((_, index) => `...exports${index}`)}, ...${TOOLS}, spawn };
    function spawn(task, data) {
      const worker = new Worker("/tools.js", { type: "module" });
      worker.postMessage([String(task), data]);
      const result = new Promise((resolve, reject) => {
        worker.onmessage = ({ data: [result, error] }) => (error ? reject(error) : resolve(result));
      });
      return Object.assign(result, { terminate: () => worker.terminate() });
    }
    if (globalThis.WorkerGlobalScope) onmessage = ({ data: [task, data] }) =>
      (async () => (0, eval)(task)(tools, data))().then((result) => postMessage([result]), (e) => postMessage([0, e]));`;
  const stdin = { contents, resolveDir: import.meta.dirname };
  const script = buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles[0].text;
  const isolation = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const respond = ({ url }, response) => {
    const isScript = url === "/tools.js";
    response.writeHead(200, { ...(isolated && isolation), "Content-Type": isScript ? "text/javascript" : "text/html" });
    response.end(isScript ? script : "<!doctype html><title>Test</title>");
  };
  const expression = `import("/tools.js").then(({ tools }) => (${task})(tools))`;
  if (ENGINE === "chromium") return (await openPage(respond)).page.evaluate(expression);
  const url = await serve(respond);
  const evaluate = await (ENGINE === "webkit"
    ? openWebKit(url, { isolated })
    : openFirefox(url, { hasWaitAsync: ENGINE === "firefox" }));
  return evaluate(expression);
}
