/** "cluster-by" and "zwd_m" become "clusterBy" and "zwdM". */
export function camelCase(name: string): string {
  return name.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** With commas between the thousands, and the noun in the number that agrees. */
export function count(value: number, noun = ""): string {
  // toLocaleString would load 20 ms of locale data.
  const digits = String(value).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun === "" ? digits : `${digits} ${agree(value, noun, `${noun}s`)}`;
}

export function agree(value: number, singular: string, plural: string): string {
  return value === 1 ? singular : plural;
}

/** "1 row is" and "2 rows are". */
export function rowsThat(rows: number, singular: string, plural: string): string {
  return `${count(rows, "row")} ${agree(rows, singular, plural)}`;
}
