import { codedError, refuse } from "@heapworks/checks";
import { checkSize, SizedEncoder, type SizeLimit } from "./sized-encoder.js";
import type { Codec } from "./value-type.js";

/** Stores values as the bytes that a codec gives. */
export class CodecEncoder<T> extends SizedEncoder<T> {
  override readonly mayRefuse: boolean;
  private readonly codec: Codec<T>;

  constructor(limit: SizeLimit, codec: Codec<T>) {
    super(limit);
    this.mayRefuse = codec !== (BYTES_AS_THEY_ARE as Codec<unknown>);
    this.codec = codec;
  }

  encode(call: string, value: T): void {
    const bytes = this.codec.encode(value);
    // A tag, unlike instanceof, holds across realms.
    if (bytes?.[Symbol.toStringTag] !== "Uint8Array")
      refuse(call, `a value as ${this.codec.name}`, "a Uint8Array", bytes);
    const { length } = bytes;
    checkSize(call, length, this.limit);
    this.reserve(length);
    try {
      this.bytes.set(bytes);
    } catch {
      refuse(call, `a value as ${this.codec.name}`, "a Uint8Array that is neither detached nor out of bounds", bytes);
    }
    this.finish(call, length);
  }

  decode(call: string): T {
    const bytes = this.bytes.slice(0, this.words[0]);
    try {
      return this.codec.decode(bytes);
    } catch (cause) {
      // A queue has let the item go by now, or it would stop every consumer for good. The error keeps it.
      const problem = `${this.codec.name} could not decode a value (${cause}); its bytes are in this error's bytes`;
      throw Object.assign(codedError("ERR_INVALID_ARGUMENT", call, problem), { cause, bytes });
    }
  }
}

export const BYTES_AS_THEY_ARE: Codec<Uint8Array> = {
  name: "bytes",
  encode: (bytes) => bytes,
  decode: (bytes) => bytes,
};
