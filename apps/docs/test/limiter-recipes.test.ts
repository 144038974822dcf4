import { expect, test } from "vitest";
import { emptyFolder, outputOf, SAMPLES } from "./samples";

function outputOfRecipe(name, edit) {
  const recipe = SAMPLES.find((sample) => sample.name.includes(name));
  return JSON.parse(outputOf(emptyFolder(name), { ...recipe, code: edit(recipe.code) }));
}

// A server with both rates, a tenth above the recipe's. Now and then it bans the client, for seconds or until a date.
const SERVER = `
  import { createServer } from "node:http";
  import { text as textOf } from "node:stream/consumers";
  const tally = { bans: 0, overRate: 0, refusedInBan: 0, startedInBan: 0 };
  let [arrivals, served, bannedUntil, heardOfBanUntil] = [[], 0, 0, 0];
  const server = createServer(async (incoming, response) => {
    const body = await textOf(incoming);
    const now = Date.now();
    const refuse = (kind, retryAfter) => {
      tally[kind]++;
      response.writeHead(429, { "retry-after": retryAfter, "banned-until": bannedUntil }).end();
    };
    if (now < bannedUntil) return refuse("refusedInBan", Math.ceil((bannedUntil - now) / 1000));
    arrivals = [...arrivals.filter(({ at }) => at > now - 900), { at: now, tokens: body.length / 4 }];
    if (arrivals.length > 110 || arrivals.reduce((sum, { tokens }) => sum + tokens, 0) > 22_000) return refuse("overRate", 1);
    if (++served % 230 > 0) return response.end(body);
    bannedUntil = tally.bans % 2 ? now + 1000 : 1000 * Math.ceil(now / 1000 + 1);
    refuse("bans", tally.bans % 2 ? 1 : new Date(bannedUntil).toUTCString());
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  async function request(body, signal) {
    if (Date.now() < heardOfBanUntil - 1) tally.startedInBan++;
    const response = await fetch("http://127.0.0.1:" + server.address().port, { method: "POST", body, signal });
    heardOfBanUntil = Math.max(heardOfBanUntil, Number(response.headers.get("banned-until")));
    return response;
  }`;
// The count limits the first half, and the tokens the second.
const PROMPTS = `const prompts = Array.from({ length: 1000 }, (_, id) => String(id).padEnd(id < 500 ? 40 : 4 * id - 1500));`;
const TALLY = `
  server.close();
  console.log(JSON.stringify({ ...tally, right: answers.filter((answer, id) => answer === prompts[id]).length }));`;

test("1,000 calls get through a server with two rates, and none starts during a ban", { tags: ["long"] }, () => {
  const { refusedInBan, ...tally } = outputOfRecipe("rate-limited-api", (code) =>
    code
      .replace(/let calls = 0;[^;]*;/, SERVER)
      .replace(/const prompts = .*/, PROMPTS)
      .replace(/console\.log\(answers.*/, TALLY),
  );
  expect(tally).toEqual({ right: 1000, bans: 4, overRate: 0, startedInBan: 0 });
  expect(refusedInBan).toBeLessThan(4 * 8);
});

test.each([429, 503])("Retry-After on a %i is obeyed in each form of RFC 9110, in any time zone", (status) => {
  const texts = ["7", "Sun, 06 Nov 1994 08:49:37 GMT", "Sunday, 06-Nov-94 08:49:37 GMT", "Sun Nov  6 08:49:37 1994"];
  const refusing = `
    process.env.TZ = "Asia/Tokyo";
    Date.now = () => Date.UTC(1994, 10, 6, 8, 49, 30);
    const [texts, pauses] = [${JSON.stringify(texts)}, []];
    Limiter.prototype.pauseFor = (ms) => pauses.push(ms);
    const request = async (body) =>
      new Response(body, texts.length > 0 ? { status: ${status}, headers: { "retry-after": texts.pop() } } : {});`;
  const pauses = outputOfRecipe("rate-limited-api", (code) =>
    code.replace(/let calls = 0;[^;]*;/, refusing).replace(/console\.log\(answers.*/, "console.log(pauses);"),
  );
  expect(pauses).toEqual([7000, 7000, 7000, 7000]);
});

const WHILE_FULL = `
  import { setTimeout as sleep } from "node:timers/promises";
  const starts = [];
  const others = ["x", "y", "z"].map((host) => politely("https://" + host, () => sleep(700)));
  await Promise.all([...others, ...[1, 2, 3].map(() => politely("https://a", async () => starts.push(performance.now())))]);
  process.on("exit", () => console.log(JSON.stringify([starts[1] - starts[0], starts[2] - starts[1], hosts.size])));`;

test("a host's requests stay apart though the total was full, and then it is forgotten", () => {
  const [first, second, hosts] = outputOfRecipe("per-host-limit", (code) =>
    code.replace(/const started[\s\S]*/, WHILE_FULL),
  );
  expect([Math.min(first, second) > 290, hosts]).toEqual([true, 0]);
});
