import { expect } from "vitest";

/** Matches an error by its code, in `toThrow` and `rejects.toThrow`. */
export const coded = (code, message = /^\w[\w.]*: .+/) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
