// A grid line's numbers straight from its characters, without a string for each.
//
// Plain twin: `readNumbers` in models/atmosphere/gpt-grid.ts.
// Tested against it in test/io/fast/plain-numbers.test.js.
// Saves: without it, one prediction with a 1° grid takes twice as long.

const [BLANK, MINUS, POINT, ZERO] = [32, 45, 46, 48];
/** Up to this, the digits and the power of ten are exact doubles, so the one division rounds as `Number` does. */
const MOST_DIGITS = 15;

/** Fills the row and returns true, if the text is just that many plain decimals between blanks. */
export function readPlainNumbers(text: string, row: Float64Array): boolean {
  let at = 0;
  for (let field = 0; field < row.length; field++) {
    while (at < text.length && text.charCodeAt(at) === BLANK) at++;
    const isNegative = text.charCodeAt(at) === MINUS;
    if (isNegative) at++;
    let digits = 0;
    let count = 0;
    // Zero until the point is met.
    let divisor = 0;
    for (; at < text.length && text.charCodeAt(at) !== BLANK; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
        divisor *= 10;
        count++;
      } else if (digit === POINT - ZERO && divisor === 0) divisor = 1;
      else return false;
    }
    if (count === 0 || count > MOST_DIGITS) return false;
    const size = digits / (divisor || 1);
    row[field] = isNegative ? 0 - size : size;
  }
  return at === text.length;
}
