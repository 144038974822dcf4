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

/** Runs `scenario({ count, seed })` with new seeds until it has terminated `total` workers, and prints its counts. */
export function soakKills(name, total, scenario) {
  test(`${name} survives ${total} terminations`, { timeout: 3_600_000 }, async () => {
    const counts = {};
    for (let done = 0; done < total; done += 50) {
      const seed = 1 + Math.floor(Math.random() * 1e5);
      const seen = await scenario({ count: 50, seed }).catch((cause) =>
        Promise.reject(new Error(`failed with seed ${seed}`, { cause })),
      );
      for (const [key, value] of Object.entries({ terminations: 50, ...seen }))
        counts[key] = (counts[key] ?? 0) + value;
    }
    console.log(name, counts);
  });
}
