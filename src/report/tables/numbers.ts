// How numbers are shown to readers.

const MAX_DECIMALS = 9;
const SMALL = 1e-4;

/** A small value that deserves more decimals than can be counted by eye gets an exponent. */
export function fixed(value: number | null | undefined, decimals: number, scale = 1): string {
  if (value === null || value === undefined) return "-";
  const shown = value * scale;
  if (decimals > MAX_DECIMALS && shown !== 0 && Math.abs(shown) < SMALL) {
    const exponent = Math.floor(Math.log10(Math.abs(Number(shown.toPrecision(12)))));
    return shown.toExponential(Math.max(0, Math.min(MAX_DECIMALS, decimals + exponent)));
  }
  return shown.toFixed(Math.min(MAX_DECIMALS, decimals)).replace(/^-(?=[0.]+$)/, "");
}

/** With as many more decimals as it takes for the rounded value to be of the same kind, such as the same sign. */
export function fixedKeeping(value: number, decimals: number, kindOf: (value: number) => unknown): string {
  for (let digits = decimals; digits <= MAX_DECIMALS; digits++) {
    if (kindOf(Number(value.toFixed(digits))) === kindOf(value)) return fixed(value, digits);
  }
  return fixed(value, decimals);
}

/** Without the noise that scaling leaves in the last digits. */
export function plainNumber(value: number | undefined, scale = 1): string {
  return value === undefined ? "-" : String(Number((value * scale).toPrecision(4)));
}

/** The decimals that show an error to two digits. A value deserves no more. */
export function decimalsFor(error: number): number {
  return Math.max(0, 1 - Math.floor(Math.log10(Number(error.toPrecision(2)))));
}

/** The terminal gives coefficients in metres, as the file does. The report gives millimetres, as its plots do. */
export type Lengths = "m" | "mm";

export function shownUnit(unit: string, lengths: Lengths): { scale: number; unit: string } {
  return lengths === "mm" && /^m($|\/)/.test(unit) ? { scale: 1000, unit: `m${unit}` } : { scale: 1, unit };
}

export function withUnit(parameter: string, unit: string): string {
  return unit === "1" ? parameter : `${parameter} [${unit}]`;
}
