import { transformSync } from "esbuild";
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

const FIRST = SAMPLES.filter(({ name }) => /(README|pages-index|getting-started)\.md-1$/.test(name));

test.each(FIRST)("$name is plain JavaScript, so that it runs as pasted", ({ code }) => {
  expect(() => transformSync(code, { loader: "js" })).not.toThrow();
});
