/** A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe stands before it. */
const FORMULA = /^'*[=+\-@\t\r]/;

/** The user's text as a cell of a CSV file. */
export function textCell(text: string): string {
  const guarded = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\s]|^[#%!/]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** Without the apostrophe that `textCell` puts before a formula. */
export function unguarded(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
