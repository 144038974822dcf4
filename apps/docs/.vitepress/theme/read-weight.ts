const NUMBER = String.raw`((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)`;
const WEIGHT = new RegExp(String.raw`^\+?${NUMBER}\s*(?:(%)|(?:[/⁄]|in|out\s+of)\s*${NUMBER})?$`, "i");
const ODDS = new RegExp(String.raw`^${NUMBER}\s*(?::|to)\s*${NUMBER}$`, "i");
/** Much of the world writes a thousand as 1.000, but no chance is a thousand per cent. */
const DOTTED_THOUSANDS = /(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\d.e]|\s*%)/i;
/** Nobody writes "1 in 1" this way. */
const ONE_IN_THOUSANDS = /(?:[/⁄]|in|of)\s*\d{1,3}[,.]000$/i;
const SPACED_THOUSANDS = /(?<![\d.])\d{1,3}(?:\s\d{3})+(?![\d/⁄])/g;

/** Respells a decimal that could be taken for thousands. */
function asDecimal(text: string): string {
  return text.replace(DOTTED_THOUSANDS, (number) => (number.endsWith("0") ? `${+number}` : `${number}0`));
}

/** Reads a number, a fraction, a percentage or "1 in 15". It never guesses: anything else throws, and says why. */
export function readWeight(typed: string): number {
  const text = typed
    .trim()
    .replace(/^[¼-¾⅐-⅞]$/, (fraction) => fraction.normalize("NFKC"))
    .replace(SPACED_THOUSANDS, (number) => number.replace(/\s/g, ""));
  if (/^[-−–—]\s*[\d.]/.test(text)) throw new Error("A weight cannot be negative.");
  if (/\d,\d/.test(text)) {
    const mayBeDecimal = text.match(/[,.]/g)?.length === 1 && !ONE_IN_THOUSANDS.test(text);
    const readings = mayBeDecimal ? `${asDecimal(text.replace(",", "."))} or ` : "";
    throw new Error(`A comma is ambiguous. Write ${readings}${text.replaceAll(",", "")}.`);
  }
  if (DOTTED_THOUSANDS.test(text)) {
    const readings = ONE_IN_THOUSANDS.test(text) ? "" : `${asDecimal(text)} or `;
    throw new Error(`${text} is ambiguous. Write ${readings}${text.replaceAll(".", "")}.`);
  }
  const [, wins, losses] = ODDS.exec(text) ?? [];
  if (wins) throw new Error(`${text} is ambiguous. Write ${wins} in ${losses}, or ${wins} in ${+wins + +losses}.`);
  const [, count, percent, whole = percent ? "100" : "1"] = WEIGHT.exec(text) ?? [];
  if (!count) throw new Error("Write a number, such as 8, 1/3, 25% or 1 in 15.");
  if (+whole === 0) throw new Error("A fraction cannot have 0 below the line.");
  if (!Number.isFinite(+count / +whole)) throw new Error("That number is too large.");
  return +count / +whole;
}

/** A chance is the item's own probability. The items with plain weights share what the chances leave. */
export interface Reading {
  value: number;
  isChance: boolean;
}

export function readRow(typed: string): Reading {
  return { value: readWeight(typed), isChance: /%|in|out/i.test(typed) };
}

/** Returns each row's probability, or throws if the rows do not add up. */
export function probabilitiesOf(rows: readonly Reading[]): number[] {
  const sumOf = (kind: boolean): number =>
    rows.reduce((sum, { value, isChance }) => (isChance === kind ? sum + value : sum), 0);
  const [chances, weights] = [sumOf(true), sumOf(false)];
  const total = `The chances add up to ${+(100 * chances).toPrecision(6)}%`;
  if (chances > 1 + 1e-9) throw new Error(`${total}, which is over 100%.`);
  if (weights === Infinity) throw new Error("The weights add up to too much.");
  if (weights === 0 && chances === 0) throw new Error("At least one weight must be above 0.");
  if (weights === 0 && chances < 1 - 1e-9) throw new Error(`${total}, and no plain weight takes the rest.`);
  return rows.map(({ value, isChance }) => (isChance ? value : value && (value / weights) * Math.max(0, 1 - chances)));
}
