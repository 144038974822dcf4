import { startRedis } from "@heapworks/testing/redis-server";
import { onTestFinished, test } from "vitest";
import { emptyFolder, expectItsOutput, SAMPLES } from "./samples";

const folder = emptyFolder("redis");

test.each(SAMPLES.filter(({ needsRedis }) => needsRedis))("$name prints what it says", async (sample) => {
  const server = await startRedis();
  onTestFinished(server.stop);
  expectItsOutput(folder, sample, { REDIS_URL: server.url });
});
