/** A result's main table, with its numbers as numbers. */
export interface DataTable {
  title: string;
  columns: DataColumn[];
  rows: Cell[][];
}

export type Cell = string | number | null | undefined;

export interface DataColumn {
  /** For programs, with the unit of the values. */
  key: string;
  /** For readers, with the unit that `show` gives. */
  heading: string;
  /** Absent for text. */
  show?(value: number): string;
}
