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
  return { encoder: { encodeInto: (text, bytes) => ({ written: writeUtf8(text, bytes, 0) }) }, decoder: { decode } };
}

/**
 * Writes `text` after its first `done` characters, which are ASCII and in `bytes` already. Returns the length of it all,
 * or `Infinity` if it has a lone surrogate, which UTF-8 cannot hold.
 */
export function writeUtf8(text: string, bytes: Uint8Array, done: number): number {
  let written = done;
  for (let i = done; i < text.length; i++) {
    let point = text.charCodeAt(i);
    if (point < 0x80) {
      bytes[written++] = point;
      continue;
    }
    if (point < 0x800) {
      bytes[written++] = 0xc0 | (point >> 6);
    } else if ((point & 0xf800) !== 0xd800) {
      bytes[written++] = 0xe0 | (point >> 12);
      bytes[written++] = 0x80 | ((point >> 6) & 0x3f);
    } else {
      point = text.codePointAt(i++) as number;
      if (point < 0x10000) return Infinity;
      bytes[written++] = 0xf0 | (point >> 18);
      bytes[written++] = 0x80 | ((point >> 12) & 0x3f);
      bytes[written++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[written++] = 0x80 | (point & 0x3f);
  }
  return written;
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
