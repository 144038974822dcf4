/** The two calls that text needs. The caller makes room, and decodes only what was encoded with no lone surrogate. */
export interface Utf8 {
  encoder: { encodeInto(text: string, bytes: Uint8Array): { written: number } };
  decoder: { decode(bytes: Uint8Array): string };
}

/** Returns the host's encoder and decoder if it has whole ones, which are much faster, and otherwise our own. */
export function utf8(): Utf8 {
  try {
    const native = { encoder: new TextEncoder(), decoder: new TextDecoder("utf-8", { ignoreBOM: true }) };
    const [probe, bytes] = ["\ufeff\u{1f600}", new Uint8Array(7)];
    if (native.encoder.encodeInto(probe, bytes).written === 7 && native.decoder.decode(bytes) === probe) return native;
  } catch {
    // It is missing, or a partial polyfill.
  }
  return { encoder: { encodeInto }, decoder: { decode } };
}

function encodeInto(text: string, bytes: Uint8Array): { written: number } {
  let written = 0;
  for (const character of text) {
    const point = character.codePointAt(0) as number;
    const following = +(point >= 0x80) + +(point >= 0x800) + +(point >= 0x10000);
    bytes[written++] = following === 0 ? point : (0xf80 >> following) | (point >> (6 * following));
    for (let shift = 6 * following - 6; shift >= 0; shift -= 6) bytes[written++] = 0x80 | ((point >> shift) & 0x3f);
  }
  return { written };
}

function decode(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const leadingOnes = Math.clz32(~bytes[at] << 24);
    let point = bytes[at++] & (0x7f >> leadingOnes);
    for (let left = leadingOnes - 1; left > 0; left--) point = (point << 6) | (bytes[at++] & 0x3f);
    text += String.fromCodePoint(point);
  }
  return text;
}
