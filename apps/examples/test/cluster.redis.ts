import { startRedis } from "@heapworks/testing/redis-server";
import { expect, onTestFinished, test } from "vitest";
import { run } from "./run";

test.each(["its own server", "REDIS_URL"])(
  "the cluster finishes the killed process's job too, on %s",
  async (where) => {
    const server = where === "REDIS_URL" ? await startRedis() : undefined;
    onTestFinished(() => server?.stop());
    const { status, stdout, stderr } = run("cluster", [], ".", { REDIS_URL: server?.url ?? "" });
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^Killed the process that held job 6\..*^job 6 \(urgent\).*24 of 24 jobs finished/ms);
  },
);
