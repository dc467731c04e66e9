/** Names are equal whatever their letter case, and with `_` equal to a blank. */
export function stationKey(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/[\s_]+/g, " ")
    .trim()
    .toUpperCase();
}

/** Orders by code unit, so that no result depends on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** The spelling under which a name is known among others, or its own if it is not. */
export function spellingAmong(known: readonly string[], name: string): string {
  if (known.includes(name)) return name;
  const key = stationKey(name);
  return known.find((one) => stationKey(one) === key) ?? name;
}
