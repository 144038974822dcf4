import { codedError } from "@heapworks/checks";

/** A part of fewer words is simply written again. */
export const LEAST_REMEMBERED_WORDS = 1024;

interface Part {
  readonly start: number;
  readonly length: number;
  /** It was found to be within MAX_DEPTH at this depth, and so is at any lesser one. */
  readonly depth: number;
}

/**
 * The large parts that one value has had so far. An object that appears twice is stored twice, so a few dozen that share
 * their parts can stand for more bytes than any limit. Copying the words of a repeated part gets there in a moment.
 */
export class Repeats {
  private readonly parts: Map<object, Part> = new Map();
  private repeatedWords = 0;

  remember(value: object, start: number, end: number, depth: number): void {
    this.parts.set(value, { start, length: end - start, depth });
  }

  /** Returns where the words of `value` are, if they can be used again at `depth`, and counts them as repeated. */
  take(value: object, depth: number): Part | undefined {
    const part = this.parts.get(value);
    if (part === undefined || depth > part.depth) return undefined;
    this.repeatedWords += part.length;
    return part;
  }

  /** For a value that is past its limit at `words`: throws if most of those are repetitions. */
  checkNotToBlame(call: string, words: number, { bytes, option }: { bytes: number; option: string }): void {
    if (2 * this.repeatedWords < words) return;
    const problem = `the value repeats the same objects, and a copy of each repetition takes it past ${bytes} bytes`;
    throw codedError("ERR_TOO_LARGE", call, `${problem}; refer to shared objects by an id, or raise ${option}`);
  }
}
