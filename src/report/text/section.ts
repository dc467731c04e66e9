/** A titled table with notes, which the terminal and the HTML page both show. */
export interface Section {
  title: string;
  /** A heading that starts with "<" belongs to a column of text, set flush left. */
  headings?: string[];
  rows?: string[][];
  notes?: string[];
  /** For a table that may be long: where to find all of it. The terminal then shows only the first rows. */
  wholeIn?: string;
  /** The page shows the table only on request, however short it is. */
  isFolded?: boolean;
}

/** Control characters in a user's text could steer a terminal, so they are shown as escapes. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function fixed(value: number | null | undefined, decimals: number, scale = 1): string {
  return value === null || value === undefined ? "-" : (value * scale).toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

export function centimetres(metres: number | null | undefined): string {
  return fixed(metres, 2, 100);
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
