/** Park and Miller's generator: the same inputs in every process, whatever the packages under test do. */
export function seededRandom(seed = 1): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Each float takes two draws, so that sums of them do not tie and every library has one right order. */
export function randomFloats(count: number): Float64Array {
  const random = seededRandom();
  return new Float64Array(count).map(() => random() + random() ** 2 * 2 ** -31);
}

/** Writes 100000 as "100,000". */
export function spelled(count: number): string {
  return `${count}`.replace(/\B(?=(\d{3})+$)/g, ",");
}
