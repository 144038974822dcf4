/** What seeds give. `golden.json` has the result, which no release may change. It is plain JavaScript, for any engine. */
export function seededPicks(lib) {
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const digest = (picks) => picks.reduce((sum, pick) => (Math.imul(sum, 31) + pick) | 0, 0);
  const weightOf = (item) => ((item * 7919) % 101) / 7;
  const entries = (count) => times(count, (item) => [item, weightOf(item)]);
  const table = new lib.WeightedTable(entries(13), { seed: 1 });
  const set = new lib.WeightedSet(entries(50), { seed: "set" });
  const picker = new lib.NoRepeatPicker(entries(5), { seed: 3 });
  const bag = new lib.ShuffleBag("abcdd", { seed: 4 });
  const random = lib.createRandom(5);
  const restored = lib.createRandom(0);
  restored.setState("xoshiro128++:00000001fffffffe8000000012345678");
  const changeAndPick = (step) => {
    set.set((step * 31) % 300, weightOf(step));
    if (step % 7 === 0) set.delete(step % 300);
    return step % 5 ? set.pick() : set.take();
  };
  const picks = {
    states: [0, 1, -1.5, 2 ** 53, "", "1", "世界\ud800"].map((seed) => lib.createRandom(seed).getState()),
    numbers: times(3, () => random()),
    restored: times(3, () => restored()),
    table: [table.pickMany(20), table.pickDistinct(5), table.pickExcept(1), table.pick()],
    largeTable: digest(new lib.WeightedTable(entries(20_000), { seed: 2 }).pickMany(200_000)),
    chances: lib.WeightedTable.fromChances(
      [
        ["a", 1 / 3],
        ["b", 1 / 7],
      ],
      { fallback: ".", seed: 6 },
    ).pickMany(40),
    set: [digest(times(5000, changeAndPick)), set.pickDistinct(4), set.pickExcept(31)],
    noRepeat: times(20, () => picker.pick()),
    bag: times(20, () => bag.pick()),
    sample: lib.weightedSample(
      times(5000, (item) => item % 4000),
      10,
      weightOf,
      { seed: 7 },
    ),
    shuffle: digest(lib.weightedShuffle(times(5000, Number), weightOf, { seed: 8 })),
    integers: [
      times(10, () => lib.randomInt(1, 6, { random, except: 3 })),
      times(3, () => lib.randomInt(-3e15, 3e15, { random })),
    ],
  };
  return Object.fromEntries(Object.entries(picks).map(([name, value]) => [name, String(value)]));
}

/** The same for `weightedPick` and `shuffle`, whose result is in `golden-without-table.json`. */
export function seededPicksWithoutTable(lib) {
  const numbers = (count) => Array.from({ length: count }, (_, index) => index);
  const random = lib.createRandom(9);
  const pick = (count, scale) =>
    lib.weightedPick(numbers(count), (item) => (((item * 7919) % 101) / 7) * scale, { random });
  return {
    weightedPick: String(
      [8, 1000].flatMap((count) => [1, 1e-310].flatMap((scale) => numbers(10).map(() => pick(count, scale)))),
    ),
    shuffle: String(lib.shuffle(numbers(52), { seed: "deck" })),
  };
}
