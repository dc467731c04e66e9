// How numbers are shown to readers.

export function fixed(value: number | null | undefined, decimals: number, scale = 1): string {
  return value === null || value === undefined ? "-" : (value * scale).toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** Without the noise that scaling leaves in the last digits. */
export function plainNumber(value: number | undefined, scale = 1): string {
  return value === undefined ? "-" : String(Number((value * scale).toPrecision(4)));
}

/** The decimals that show an error to two digits. A value deserves no more. */
export function decimalsFor(error: number): number {
  return Math.max(0, Math.min(9, 1 - Math.floor(Math.log10(Number(error.toPrecision(2))))));
}

/** The terminal gives coefficients in metres, as the file does. The report gives millimetres, as its plots do. */
export type Lengths = "m" | "mm";

export function shownUnit(unit: string, lengths: Lengths): { scale: number; unit: string } {
  return lengths === "mm" && /^m($|\/)/.test(unit) ? { scale: 1000, unit: `m${unit}` } : { scale: 1, unit };
}

export function withUnit(parameter: string, unit: string): string {
  return unit === "1" ? parameter : `${parameter} [${unit}]`;
}
