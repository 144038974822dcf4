import { expect, test } from "vitest";
import { probabilitiesOf, readRow, readWeight } from "../.vitepress/theme/read-weight";

test.each([
  [" 8 ", 8],
  [".5", 0.5],
  ["1e12", 1e12],
  ["1/3", 1 / 3],
  ["1 / 3", 1 / 3],
  ["12.5 %", 0.125],
  ["33.333%", 33.333 / 100],
  ["1.000 %", 0.01],
  ["1 in 15", 1 / 15],
  ["1 out of 15", 1 / 15],
  ["1 000", 1000],
  ["1 in 1\u202f000\u00a0000", 1e-6],
  ["½", 0.5],
  ["0.125", 0.125],
  ["1.2340", 1.234],
  ["0", 0],
])("the loot demo reads %j", (text, weight) => expect(readWeight(text)).toBe(weight));

test.each([
  ["1,5", /ambiguous. Write 1.5 or 15\./],
  ["1 in 1,000,000", /ambiguous. Write 1 in 1000000\./],
  ["1 in 1,000", /ambiguous. Write 1 in 1000\./],
  ["1/2.000", /ambiguous. Write 1\/2000\./],
  ["1,000", /ambiguous. Write 1 or 1000\./],
  ["1.000", /ambiguous. Write 1 or 1000\./],
  ["1 in 1.234", /ambiguous. Write 1 in 1.2340 or 1 in 1234\./],
  ["1:15", /ambiguous. Write 1 in 15, or 1 in 16/],
  ["−5", /negative/],
  ["-5", /negative/],
  ["1/0", /0 below the line/],
  ["1e999", /too large/],
  ...["", "1 00", "1 1/2", "1½", "0x10", "5 coins"].map((text) => [text, /Write a number/]),
])("the loot demo refuses %j", (text, problem) => expect(() => readWeight(text)).toThrow(problem));

test("a chance keeps its value among plain weights, which share the rest", () => {
  const of = (...texts) => probabilitiesOf(texts.map(readRow));
  expect(of("50%", "30", "10", "0")).toEqual([0.5, 0.375, 0.125, 0]);
  expect(of("1 in 4", "75%", "9")).toEqual([0.25, 0.75, 0]);
  expect(() => of("60%", "1 out of 2", "1")).toThrow("110%, which is over");
  expect(() => of("60%", "0")).toThrow("no plain weight takes the rest");
});
