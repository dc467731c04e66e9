import { messageOf } from "../../support/errors.js";
import type { Source } from "./source.js";

export async function readJson(source: Source, what: string, limitBytes?: number): Promise<unknown> {
  const text = await source.text(limitBytes);
  if (text.trim() === "") throw source.error(`the file is empty, where ${what} was expected`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const line = text.slice(0, faultPosition(text, message)).split(/\r\n?|\n/).length;
    throw source.error(
      `not valid JSON (${message.replace(/\s+/g, " ")}). It is cut off, damaged, or not ${what}`,
      line,
    );
  }
}

/** V8 gives a position, or the ten characters on either side of it, or says that the text ends early. */
function faultPosition(text: string, message: string): number {
  const [, cutBefore, context] = /, (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid/s.exec(message) ?? [];
  if (context !== undefined) return cutBefore ? text.indexOf(context) + 10 : 0;
  return Number(/position (\d+)/.exec(message)?.[1] ?? text.length);
}

/** Indented, with each list of numbers on one line. */
export function formatJson(value: unknown): string {
  // A string holds no raw line end, so this matches real lists only.
  const text = JSON.stringify(value, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) =>
    list.replace(/\s/g, "").replaceAll(",", ", "),
  );
  return `${text.replace(/[\u007f-\u009f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`;
}
