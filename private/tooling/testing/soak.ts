import { test } from "vitest";

/** Repeats each scenario with new seeds, for `SOAK_SECONDS` (15 by default). A failure names its seed. */
export function soak(scenarios) {
  const share = 1000 * Number(process.env.SOAK_SECONDS ?? 15);
  test.for(Object.entries(scenarios))("%s", { timeout: share + 120_000 }, async ([, scenario]) => {
    for (const end = Date.now() + share; Date.now() < end; ) {
      const seed = 1 + Math.floor(Math.random() * 1e5);
      await scenario(seed).catch((cause) => Promise.reject(new Error(`failed with seed ${seed}`, { cause })));
    }
  });
}
