/*
 * Every shared buffer starts with a header, written once by `create` before any other thread has the buffer:
 *
 *   word 0   MAGIC
 *   word 1   LAYOUT_VERSION
 *   word 2   the length in bytes of the description
 *   word 3…  the description, as ASCII JSON: the class, its settings and the length of its body
 *
 * The body starts at the next multiple of BLOCK_BYTES, and is all zeros at first.
 */
import { allocate, codedError, show } from "@heapworks/checks";

const MAGIC = 0x48_57_4b_53;
/** Raise it when the layout or the protocol of any class changes, so that two versions never share a buffer. */
const LAYOUT_VERSION = 6;
const DESCRIPTION_AT = 12;
/**
 * A padded block is two cache lines, since processors fetch them in pairs. Words that different threads write are this
 * far apart.
 */
const BLOCK_BYTES = 128;
/** So that every offset is an int32. */
export const MAX_BUFFER_BYTES: number = 2 ** 31 - BLOCK_BYTES;

/** A buffer with a valid header. */
export interface Region<S> {
  readonly kind: string;
  readonly buffer: SharedArrayBuffer;
  /** Where the body starts, in bytes. */
  readonly start: number;
  readonly settings: S;
}

/** Rounds a length in bytes up to whole padded blocks. */
export function wholeBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

/** Allocates a buffer. `makeBuffer` gets the length of the header, for an owner that wants a growable one. */
export function createRegion<S>(
  kind: string,
  settings: S,
  bodyBytes: number,
  makeBuffer = (start: number): SharedArrayBuffer =>
    allocate(`${kind}.create`, "lower maxSize or maxItemBytes", () => new SharedArrayBuffer(start + bodyBytes)),
): Region<S> {
  const call = `${kind}.create`;
  if (typeof SharedArrayBuffer === "undefined" || typeof Atomics === "undefined") {
    const headers = "Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp";
    throw codedError("ERR_UNSUPPORTED", call, `there is no shared memory here; serve the page with ${headers}`);
  }
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = JSON.stringify({ kind, settings, bodyBytes }).replace(/[\x7f-\uffff]/g, escaped);
  const description = Uint8Array.from(text, (unit) => unit.charCodeAt(0));
  const start = wholeBlocks(DESCRIPTION_AT + description.length);
  if (start + bodyBytes > MAX_BUFFER_BYTES) {
    throw codedError(
      "ERR_TOO_LARGE",
      call,
      `these options need ${bodyBytes} bytes, and the limit is 2 GiB; lower them`,
    );
  }
  const buffer = makeBuffer(start);
  new Int32Array(buffer, 0, 3).set([MAGIC, LAYOUT_VERSION, description.length]);
  new Uint8Array(buffer, DESCRIPTION_AT, description.length).set(description);
  return { kind, buffer, start, settings };
}

/**
 * Returns a buffer of `bytes` that can grow to `maxBytes`. Where a buffer cannot grow, it gets its whole length at once;
 * most systems find pages only as they are touched.
 */
export function reserveBuffer(call: string, bytes: number, maxBytes: number): SharedArrayBuffer {
  return allocate(call, "lower maxBytes, all of which is reserved at once", () =>
    bytes < maxBytes && "grow" in SharedArrayBuffer.prototype
      ? new SharedArrayBuffer(bytes, { maxByteLength: maxBytes })
      : new SharedArrayBuffer(maxBytes),
  );
}

export function attachRegion<S>(kind: string, buffer: SharedArrayBuffer): Region<S> {
  const refuse = (problem: string): never => {
    throw codedError("ERR_INVALID_BUFFER", `${kind}.attach`, `${problem}; pass the buffer property of a ${kind}`);
  };
  // A tag, unlike instanceof, holds across realms.
  if (buffer?.[Symbol.toStringTag] !== "SharedArrayBuffer") refuse(`${show(buffer)} is not a SharedArrayBuffer`);
  const [magic, version, length] = buffer.byteLength < BLOCK_BYTES ? [] : new Int32Array(buffer, 0, 3);
  if (magic !== MAGIC) refuse("the buffer has no header");
  if (version !== LAYOUT_VERSION) refuse(`the buffer has layout ${version}, and this version reads ${LAYOUT_VERSION}`);

  let description: { kind: string; settings: S; bodyBytes: number };
  try {
    description = JSON.parse(
      Array.from(new Uint8Array(buffer, DESCRIPTION_AT, length), (unit) => String.fromCharCode(unit)).join(""),
    );
  } catch {
    return refuse("the buffer's header is damaged");
  }
  if (description.kind !== kind) refuse(`the buffer belongs to a ${description.kind}`);
  const start = wholeBlocks(DESCRIPTION_AT + length);
  if (buffer.byteLength < start + description.bodyBytes) refuse("the buffer is cut short");
  return { kind, buffer, start, settings: description.settings };
}

/** The first step of a shared class's constructor, which JavaScript cannot keep private. */
export function checkRegion<S>(kind: string, region: Region<S>): Region<S> {
  if (region?.kind === kind) return region;
  throw codedError("ERR_INVALID_ARGUMENT", kind, `it is not made with new; call ${kind}.create, or ${kind}.attach`);
}

/** Returns the first `count` words of the body. */
export function wordsOf({ buffer, start }: Region<unknown>, count: number): Int32Array {
  return new Int32Array(buffer, start, count);
}
