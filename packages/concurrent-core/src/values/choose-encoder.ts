import { codedError, refuse } from "@heapworks/checks";
import { checkGlobal } from "../host.js";
import { BYTES_AS_THEY_ARE, CodecEncoder } from "./codec-encoder.js";
import type { Encoder } from "./encoder.js";
import { BigInt64Encoder, Float64Encoder, Int32Encoder } from "./fixed-encoders.js";
import type { SizeLimit } from "./sized-encoder.js";
import { JsonEncoder, StringEncoder } from "./text-encoders.js";
import type { BuiltInTypes, Codec, ValueType } from "./value-type.js";

const BUILT_IN: { [Name in keyof BuiltInTypes]: (limit: SizeLimit) => Encoder<BuiltInTypes[Name]> } = {
  int32: () => new Int32Encoder(),
  float64: () => new Float64Encoder(),
  bigint64: () => {
    checkGlobal("bigint64", "BigInt64Array", "choose another type");
    return new BigInt64Encoder();
  },
  string: (limit) => new StringEncoder(limit),
  bytes: (limit) => new CodecEncoder(limit, BYTES_AS_THEY_ARE),
  json: (limit) => new JsonEncoder(limit),
};

export function isCodec(type: unknown): type is Codec<unknown> {
  const { name, encode, decode } = Object(type);
  return typeof name === "string" && typeof encode === "function" && typeof decode === "function";
}

/** With a codec's name after it, this is stored on Redis. It reads like part of a message, but it may never change. */
const CODEC_TYPE_PREFIX = "the codec ";

/** Checks the option called `option`, and returns the name under which a buffer or Redis keeps its type. */
export function typeName(call: string, option: string, type: ValueType): string {
  if (typeof type === "string" && Object.hasOwn(BUILT_IN, type)) return type;
  if (isCodec(type)) return CODEC_TYPE_PREFIX + type.name;
  refuse(call, option, `${Object.keys(BUILT_IN).join(", ")} or { name, encode, decode }`, type);
}

/** Returns the encoder for a buffer that holds `stored`. `given` must be that type, and is needed only for a codec. */
export function encoderFor<T>(
  call: string,
  option: string,
  stored: string,
  given: ValueType | undefined,
  limit: SizeLimit,
): Encoder<T> {
  if (given === undefined ? !Object.hasOwn(BUILT_IN, stored) : typeName(call, option, given) !== stored) {
    throw codedError("ERR_INVALID_BUFFER", call, `the buffer was made with ${stored}; pass that as ${option}`);
  }
  const encoder = isCodec(given) ? new CodecEncoder(limit, given) : BUILT_IN[stored as keyof BuiltInTypes](limit);
  return encoder as Encoder<T>;
}
