// The account of every column: what each became, or that it was left.
import { groupBy } from "../support/collections.js";

export interface ReadColumn {
  /** As the header has it, or "#N" where there is none. */
  name: string;
  /** As `--column` names it. Null for a column that was left. */
  field: string | null;
  unit: string | null;
}

/** The zone of a station list. */
export const NO_TIMES = "none";

/** How one file's table was read. */
export interface TableAccount {
  service: string | null;
  /** "UTC", an offset such as "+05:30", an IANA name, or "as written" where each time has its own offset. */
  timezone: string;
  /** Why that zone, in a few words. */
  timezoneFrom: string;
  columns: ReadColumn[];
}

/** One for all the files that were read alike. */
export interface TableReading extends TableAccount {
  files: number;
  /** The first of them. */
  example: string;
}

export function readingsOf(files: readonly { name: string; account?: TableAccount | undefined }[]): TableReading[] {
  const alike = groupBy(files, ({ account }) => account && JSON.stringify(account));
  return [...alike.values()].flatMap(([{ name, account }, ...others]) =>
    account ? [{ files: 1 + others.length, example: name, ...account }] : [],
  );
}
