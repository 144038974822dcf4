import { inspect } from "node:util";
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

    test("new is refused, naming create", () => {
      for (const args of [[], [options ?? {}], [Shared.create(options).buffer]]) {
        expect(() => new Shared(...args)).toThrow(coded("ERR_INVALID_ARGUMENT", new RegExp(`${Shared.name}.create`)));
      }
    });

    test("JSON and logs show none of its internals", () => {
      expect(JSON.stringify(Shared.create(options))).toMatch(/^(\[\]|\{\})$/);
      expect(inspect(Shared.create(options))).toMatch(/^\w+(\(0\) \[\]| \{\})$/);
    });

    test("needs none of the globals that a worklet lacks", () => {
      const without = (name) => vi.stubGlobal(name, undefined);
      let handle;
      try {
        for (const name of ["TextEncoder", "TextDecoder", "crypto", "performance", "queueMicrotask", "setTimeout"])
          without(name);
        handle = Shared.attach(Shared.create(options).buffer);
      } finally {
        vi.unstubAllGlobals();
      }
      expect(handle).toBeInstanceOf(Shared);
    });

    test("memory that the engine refuses is a coded error", () => {
      const refusing = new Proxy(SharedArrayBuffer, { construct: (Type) => new Type(2 ** 53) });
      vi.stubGlobal("SharedArrayBuffer", refusing);
      onTestFinished(() => vi.unstubAllGlobals());
      expect(() => Shared.create(options)).toThrow(coded("ERR_OUT_OF_MEMORY", /lower max/));
    });

    test("without shared memory, create names both headers", () => {
      vi.stubGlobal("SharedArrayBuffer", undefined);
      onTestFinished(() => vi.unstubAllGlobals());
      expect(() => Shared.create(options)).toThrow(coded("ERR_UNSUPPORTED", /Opener-Policy.*Embedder-Policy/));
    });
  });
}
