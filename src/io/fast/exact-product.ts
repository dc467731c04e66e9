// The rounding error of a product, which lets doubles carry the 17 digits of a decimal. Dekker (1971), Numerische
// Mathematik 18(3), 224-242.
//
// Plain twin: a product of BigInts.
// Tested against it in test/io/fast/plain-decimal.test.js.
// Saves: see plain-decimal.ts and byte-writer.ts, which are built on it.

const SPLITTER = 2 ** 27 + 1;

/** Every power of ten that is an exact double. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** a · b less its rounded value, exactly. */
export function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
