/** Returns a seeded source of integers below a limit. */
export function seededIntegers(seed) {
  let state = seed * 7919 + 1;
  return (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor((state / 2_147_483_647) * limit);
  };
}

export const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);
