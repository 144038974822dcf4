import { expect, test } from "vitest";
import { emptyFolder, outputOf, SAMPLES } from "./samples";

const recipe = SAMPLES.find(({ name }) => name.includes("recipes-saving"));

// Each of 1,000 saves is restored, and played to the end of the log.
const REPLAYS = `
  const choose = createRandom("points");
  const [log, saves] = [[], []];
  while (saves.length < 1000) {
    if (choose() < 0.5) saves.push([log.length, game.save()]);
    log.push(game.step());
  }
  for (let step = 0; step < 50; step++) log.push(game.step());
  const strays = saves.filter(([from, text]) => {
    const again = load(JSON.parse(text));
    return log.slice(from).some((line) => line !== again.step());
  });
  console.log(strays.length);`;

const straysOf = (code) =>
  Number(outputOf(emptyFolder("saving"), { ...recipe, code: code.replace(/const restored.*/s, REPLAYS) }));

test("a game that is saved at 1,000 random points gives the same log each time it is restored", () => {
  expect(straysOf(recipe.code)).toBe(0);
});

test.each([
  ["entriesByArrival", "turns.entries"],
  ["bag.remaining", "undefined"],
])("it needs %s for that", (needed, instead) => {
  expect(straysOf(recipe.code.replace(new RegExp(`(turns\\.)?${needed}`), instead))).toBeGreaterThan(10);
});
