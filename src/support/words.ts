export const SYNTHETIC_NOTICE = "SYNTHETIC data, not measurements";

/** "cluster-by" and "zwd_m" become "clusterBy" and "zwdM". */
export function camelCase(name: string): string {
  return name.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** For a summary: with commas between the thousands. */
export function count(value: number, noun = ""): string {
  // toLocaleString would load 20 ms of locale data.
  const digits = String(value).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun === "" ? digits : `${digits} ${agree(value, noun, `${noun}s`)}`;
}

/** For a message, whose numbers scripts may read: "1 row", "1200 rows". */
export function plural(value: number, noun: string): string {
  return `${value} ${agree(value, noun, `${noun}s`)}`;
}

export function agree(value: number, one: string, many: string): string {
  return value === 1 ? one : many;
}

/** "1 row is" and "2 rows are". */
export function rowsThat(rows: number, one: string, many: string): string {
  return `${plural(rows, "row")} ${agree(rows, one, many)}`;
}
