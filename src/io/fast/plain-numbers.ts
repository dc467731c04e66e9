// A grid line's numbers straight from its bytes, without a string for each.
//
// Plain twin: `readNumbers` in models/atmosphere/gpt-grid.ts.
// Tested against it in test/io/fast/plain-numbers.test.js.
// Saves: without it, a small fit with a 1° grid takes 21 % longer. With a 5° grid it saves nothing.

import { BLANK } from "../text/encoding.js";
import { plainDecimal } from "./plain-decimal.js";

/** A sign, a point and 15 digits. No grid prints more. */
const LONGEST_FIELD = 17;

/** Fills the row and returns true, if the text is just that many plain decimals between blanks. */
export function readPlainNumbers(text: string, row: Float64Array): boolean {
  const bytes = Buffer.from(text);
  let at = 0;
  for (let field = 0; field < row.length; field++) {
    while (at < bytes.length && bytes[at] === BLANK) at++;
    const start = at;
    while (at < bytes.length && bytes[at] !== BLANK) at++;
    // Adding zero turns -0.00 into 0, as the plain twin does.
    row[field] = plainDecimal(bytes, start, at) + 0;
    if (Number.isNaN(row[field]) || at - start > LONGEST_FIELD) return false;
  }
  return at === bytes.length;
}
