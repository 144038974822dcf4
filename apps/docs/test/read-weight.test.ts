import { expect, test } from "vitest";
import { readWeight } from "../.vitepress/theme/read-weight";

test.each([
  [" 8 ", 8],
  [".5", 0.5],
  ["1e12", 1e12],
  ["1/3", 1 / 3],
  ["1 / 3", 1 / 3],
  ["12.5 %", 0.125],
  ["1 in 15", 1 / 15],
  ["0", 0],
])("the loot demo reads %j", (text, weight) => expect(readWeight(text)).toBe(weight));

test.each([
  ["1,5", /ambiguous. Write 1.5 or 15\./],
  ["1 in 1,000,000", /ambiguous. Write 1 in 1000000\./],
  ["1:15", /ambiguous. Write 1 in 15, or 1 in 16/],
  ["−5", /negative/],
  ["-5", /negative/],
  ["1/0", /0 below the line/],
  ["1e999", /too large/],
  ...["", "1 000", "1 1/2", "1½", "0x10", "5 coins"].map((text) => [text, /Write a number/]),
])("the loot demo refuses %j", (text, problem) => expect(() => readWeight(text)).toThrow(problem));
