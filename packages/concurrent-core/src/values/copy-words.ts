/** Up to this many words, a loop copies sooner than a view can be made. */
const SHORT_COPY = 96;
const RELAY_WORDS = 4096;

let relay: Int32Array | undefined;

/**
 * Copies words into or out of shared memory. Both arrays start at a multiple of eight bytes.
 *
 * An engine copies shared memory eight bytes at a time if both ends agree modulo eight, and otherwise a byte at a time,
 * which is seven times slower. Private memory has no such rule, so words that disagree go through a private relay.
 */
export function copyWords(target: Int32Array, to: number, source: Int32Array, from: number, count: number): void {
  if (count <= SHORT_COPY) for (let i = 0; i < count; i++) target[to + i] = source[from + i];
  else if (((to ^ from) & 1) === 0) target.set(source.subarray(from, from + count), to);
  else copyThroughRelay(target, to, source, from, count);
}

function copyThroughRelay(target: Int32Array, to: number, source: Int32Array, from: number, count: number): void {
  relay ??= new Int32Array(RELAY_WORDS + 1);
  const isSourceShared = source.buffer[Symbol.toStringTag] === "SharedArrayBuffer";
  const start = (isSourceShared ? from : to) & 1;
  for (let done = 0; done < count; done += RELAY_WORDS) {
    const length = Math.min(count - done, RELAY_WORDS);
    relay.set(source.subarray(from + done, from + done + length), start);
    target.set(relay.subarray(start, start + length), to + done);
  }
}
