/** The most bytes, as UTF-8, and so the most characters, of an error as text. */
export const ERROR_TEXT_BYTES = 1024;

/**
 * Writes any thrown value for another thread or process: its name and code as JSON, then a line break and its message.
 */
export function errorToText(error: unknown): string {
  let head = '["Error"]';
  let message = "the error could not be read";
  try {
    const { name = "Error", code, message: own = describe(error) } = Object(error);
    const codes = typeof code === "string" ? [code.slice(0, 80)] : Number.isFinite(code) ? [code] : [];
    head = JSON.stringify([String(name).slice(0, 80), ...codes]);
    message = String(own);
  } catch {
    // A getter or a conversion threw. The failure must reach the consumers all the same.
  }
  let text = "";
  let bytes = 0;
  for (const character of `${head}\n${message.slice(0, ERROR_TEXT_BYTES)}`) {
    bytes += character.length > 1 ? 4 : character < "\x80" ? 1 : character < "\u0800" ? 2 : 3;
    if (bytes > ERROR_TEXT_BYTES) break;
    text += character;
  }
  return text;
}

/** Shows the fields of a plain object, if it has any, in place of "[object Object]". */
function describe(thrown: unknown): string {
  try {
    const isPlain = typeof thrown === "object" && (!thrown?.toString || String(thrown) === "[object Object]");
    const fields = isPlain ? JSON.stringify(thrown) : undefined;
    if (fields && fields !== "{}") return fields;
  } catch {
    // It has a cycle, or a bigint.
  }
  return String(thrown);
}

export function errorFromText(text: string): Error {
  const end = text.indexOf("\n");
  const [name, code] = JSON.parse(text.slice(0, end));
  return Object.assign(new Error(text.slice(end + 1)), { name }, code === undefined || code === null ? {} : { code });
}
