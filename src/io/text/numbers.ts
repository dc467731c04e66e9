const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * A plain decimal of up to 15 digits, straight from the bytes; NaN for anything else. Both the digits and the
 * power of ten are exact doubles, so the one division rounds as `Number` does.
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
  if (count === 0 || count > 15) return Number.NaN;
  return (negative ? -digits : digits) / POWERS_OF_TEN[point < 0 ? 0 : count - point];
}

/** Any finite decimal, with an exponent in E or Fortran's D, or a typeset minus; NaN for anything else. */
export function parseDecimal(text: string): number {
  const plain = text.normalize("NFKC").replace(/^[−–]/, "-");
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?$/.test(plain)
    ? Number(plain.replace(/[dD]/, "e"))
    : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

const MISSING_WORDS = /^(|[-–—.?*/]+|[+-]?nan|na|n\/a|n\.a\.?|#n\/a|#nv|<na>|null|none|nil|missing|\\n)$/i;

export function isMissingWord(text: string): boolean {
  return MISSING_WORDS.test(text);
}

/** -99.9, -999, 9999 and their like. Such a number marks a gap only where it cannot be a real value. */
export function isAllNines(value: number): boolean {
  return /^(-99+|999+)(\.9+)?$/.test(String(value));
}
