import { describe, expect, onTestFinished, test, vi } from "vitest";
import { coded } from "./errors";

/** What holds for every class with `create` and `attach`. */
export function describeSharedContract(Shared, options = undefined) {
  describe(`${Shared.name}'s buffer`, () => {
    const bytesOf = () => new Uint8Array(Shared.create(options).buffer);
    const changed = (index) => {
      const bytes = bytesOf();
      bytes[index] ^= 0x20;
      return bytes.buffer;
    };

    test("attaches after a structured clone", () => {
      expect(Shared.attach(structuredClone(Shared.create(options).buffer))).toBeInstanceOf(Shared);
    });

    test.each(
      Object.entries({
        "a plain copy": () => bytesOf().slice().buffer,
        "another class's buffer": () => changed(12 + '{"kind":"'.length),
        "a blank buffer": () => new SharedArrayBuffer(4096),
        "an empty buffer": () => new SharedArrayBuffer(0),
        "a buffer cut short": () => bytesOf().buffer.slice(0, 130),
        "another layout version": () => changed(4),
        "a damaged header": () => changed(12),
        "the handle itself": () => Shared.create(options),
        nothing: () => undefined,
      }),
    )("attach refuses %s", (_, make) => {
      expect(() => Shared.attach(make())).toThrow(coded("ERR_INVALID_BUFFER"));
    });

    test("without shared memory, create names both headers", () => {
      vi.stubGlobal("SharedArrayBuffer", undefined);
      onTestFinished(() => vi.unstubAllGlobals());
      expect(() => Shared.create(options)).toThrow(coded("ERR_UNSUPPORTED", /Opener-Policy.*Embedder-Policy/));
    });
  });
}
