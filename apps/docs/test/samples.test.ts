import { expect, test } from "vitest";
import { emptyFolder, expectItsOutput, SAMPLES } from "./samples";

const folder = emptyFolder("node");

test("no line of a sample is longer than a page is wide", () => {
  const tooLong = ({ name, code }) => code.match(/^.{73,}/gm)?.map((line) => `${name}: ${line}`) ?? [];
  expect(SAMPLES.flatMap(tooLong)).toEqual([]);
});

test.each(SAMPLES.filter(({ needsRedis }) => !needsRedis))("$name prints what it says", (sample) => {
  expectItsOutput(folder, sample);
});
