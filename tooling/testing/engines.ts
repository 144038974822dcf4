// Each engine is a function that opens a URL for the length of one test, and returns a way to evaluate an expression.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { globSync } from "tinyglobby";
import { onTestFinished } from "vitest";
import { freePort } from "./ports";

/** Finds the first of `names` on the PATH, unless the environment variable `setting` names a program. */
export function findProgram(setting, ...names) {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env[setting] ?? candidates.find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH; install it, or set ${setting}`);
  return found;
}

export async function openFirefox(url, { hasWaitAsync }) {
  const { launch } = await import("puppeteer-core");
  const browser = await launch({
    browser: "firefox",
    executablePath: findProgram("FIREFOX_PATH", "firefox-esr", "firefox"),
    extraPrefsFirefox: { "javascript.options.atomics_wait_async": hasWaitAsync },
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  return (expression) => page.evaluate(expression);
}

/** WebKitGTK's MiniBrowser, through its WebDriver, on a virtual display. */
export async function openWebKit(url, { isolated }) {
  const port = await freePort();
  const args = ["--auto-servernum", findProgram("WEBKIT_DRIVER_PATH", "WebKitWebDriver"), `--port=${port}`];
  // This build has shared memory only by this switch, whatever the headers say.
  const env = { ...process.env, JSC_useSharedArrayBuffer: isolated ? "1" : "0" };
  const driver = spawn("xvfb-run", args, { env, stdio: "ignore", detached: true });
  onTestFinished(() => process.kill(-driver.pid));
  const post = async (path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}/session${path}`, {
      method: "POST",
      body: JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  };
  for (let tries = 0; !(await fetch(`http://127.0.0.1:${port}/status`).catch(() => undefined)); tries++) {
    if (tries === 300) throw new Error("WebKitWebDriver did not start");
    await sleep(100);
  }
  const [binary] = globSync("{lib/*,libexec}/webkit2gtk-4.*/MiniBrowser", { absolute: true, cwd: "/usr" });
  const options = { "webkitgtk:browserOptions": { binary, args: ["--automation"] }, timeouts: { script: 170_000 } };
  const { sessionId } = await post("", { capabilities: { alwaysMatch: options } });
  await post(`/${sessionId}/url`, { url });
  return (expression) => post(`/${sessionId}/execute/sync`, { script: `return ${expression}`, args: [] });
}
