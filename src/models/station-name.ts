/** Names are equal whatever their letter case, and with `_` equal to a blank. */
export function stationKey(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/[\s_]+/g, " ")
    .trim()
    .toUpperCase();
}

/** The four-character code of a long GNSS name (WTZR00DEU gives WTZR); any other key is returned as it is. */
export function shortKey(key: string): string {
  return /^[A-Z0-9]{4}\d\d[A-Z]{3}$/.test(key) ? key.slice(0, 4) : key;
}

/** Two long names with the same code are different monuments, so they do not match. */
export function keysMatch(a: string, b: string): boolean {
  return a === b || shortKey(a) === b || shortKey(b) === a;
}

/** Orders by code unit, so that no result depends on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
