// Numbers straight from the bytes, without a string for each.
//
// Plain twin: `parseDecimal` in text/numbers.ts.
// Tested against it in test/io/fast/plain-decimal.test.js.
// Saves: without it, a fit from a table whose times are not ISO takes 29 % longer. plain-numbers.ts is built on it.

import { POWERS_OF_TEN, productError } from "./exact-product.js";

/**
 * A plain decimal, straight from the bytes; NaN for anything else. Up to 15 digits, both they and the power of ten are
 * exact doubles, so the one division rounds as `Number` does.
 */
export function plainDecimal(bytes: Buffer, start: number, end: number, mark = 46): number {
  const negative = bytes[start] === 45;
  let digits = 0;
  let count = 0;
  let point = -1;
  for (let i = negative ? start + 1 : start; i < end; i++) {
    const digit = bytes[i] - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      count++;
    } else if (bytes[i] === mark && point < 0) point = count;
    else return Number.NaN;
  }
  if (count === 0) return Number.NaN;
  if (count > 15)
    return (negative ? -1 : 1) * longDecimal(bytes, negative ? start + 1 : start, end, point < 0 ? 0 : count - point);
  return (negative ? -digits : digits) / POWERS_OF_TEN[point < 0 ? 0 : count - point];
}

/** Up to 18 significant digits, as a quotient that is corrected by its remainder. NaN where the rounding is in doubt. */
function longDecimal(bytes: Buffer, start: number, end: number, decimals: number): number {
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  for (let i = start; i < end; i++) {
    const digit = bytes[i] - 48;
    if (digit < 0) continue;
    if (high < 1e8) high = 10 * high + digit;
    else {
      low = 10 * low + digit;
      lowDigits++;
    }
  }
  if (lowDigits > 9 || decimals > 22) return Number.NaN;
  // Nine digits times 10⁹ have at most 51 significant bits, so this is exact.
  const upper = high * POWERS_OF_TEN[lowDigits];
  const divisor = POWERS_OF_TEN[decimals];
  const quotient = (upper + low) / divisor;
  const correction = (upper - quotient * divisor + low - productError(quotient, divisor)) / divisor;
  const value = quotient + correction * 0.999999;
  return value === quotient + correction * 1.000001 ? value : Number.NaN;
}
