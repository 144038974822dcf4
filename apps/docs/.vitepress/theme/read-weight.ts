const NUMBER = String.raw`((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)`;
const WEIGHT = new RegExp(String.raw`^\+?${NUMBER}\s*(?:(%)|(?:[/⁄]|in)\s*${NUMBER})?$`, "i");
const ODDS = new RegExp(String.raw`^${NUMBER}\s*(?::|to)\s*${NUMBER}$`, "i");

/** Reads a number, a fraction, a percentage or "1 in 15". It never guesses: anything else throws, and says why. */
export function readWeight(typed: string): number {
  const text = typed.trim();
  if (/^[-−–—]\s*[\d.]/.test(text)) throw new Error("A weight cannot be negative.");
  if (/\d,\d/.test(text)) {
    const readings = text.match(/,/g)?.length === 1 ? `${text.replace(",", ".")} or ` : "";
    throw new Error(`A comma is ambiguous. Write ${readings}${text.replaceAll(",", "")}.`);
  }
  const [, wins, losses] = ODDS.exec(text) ?? [];
  if (wins) throw new Error(`${text} is ambiguous. Write ${wins} in ${losses}, or ${wins} in ${+wins + +losses}.`);
  const [, count, percent, whole = percent ? "100" : "1"] = WEIGHT.exec(text) ?? [];
  if (!count) throw new Error("Write a number, such as 8, 1/3, 25% or 1 in 15.");
  if (+whole === 0) throw new Error("A fraction cannot have 0 below the line.");
  if (!Number.isFinite(+count / +whole)) throw new Error("That number is too large.");
  return +count / +whole;
}
