import { decodeDrop } from "../../../observations/drop-reasons.js";
import { hasValues, type Labels, type Series } from "../../../observations/table.js";
import { textCell } from "../../../support/text-cell.js";
import { ByteWriter, CELL_BYTES, type Phrase, phraseOf } from "../../fast/byte-writer.js";
import { COMMA, LF } from "../../text/encoding.js";
import { HEIGHT, LAT, LON, STATION, TIME, VALUE_FIELDS } from "../columns/fields.js";

const ALWAYS_WRITTEN = 4;

/** A column that follows the native table's own. Its values are asked for one series at a time. In memory it has its `key`, or else its name in camel case. */
export type AddedColumn =
  | { name: string; key?: string; unit: string; numbers(series: Series): Float64Array }
  | { name: string; labels(series: Series): Labels };

/** One column of a station's rows: numbers, labels, or the same finished cells in every row. */
export type RowCells = Float64Array | Labels | string;

/** The native table's four value columns, and the optional ones that hold anything. */
export function writtenFields(table: readonly Series[]): typeof VALUE_FIELDS {
  return VALUE_FIELDS.filter(
    (field, i) => i < ALWAYS_WRITTEN || table.some((series) => hasValues(series, field.column)),
  );
}

export function numberCell(value: number | null | undefined): string {
  return Number.isFinite(value) ? String(value) : "";
}

export interface StationRows {
  name: string;
  timeMs: Float64Array;
  cells: readonly RowCells[];
}

interface Column {
  numbers: Float64Array | undefined;
  /** Each with the comma before it. */
  phrases: Phrase[];
  indices: Labels["indices"] | undefined;
}

function columnOf(cells: RowCells): Column {
  if (cells instanceof Float64Array) return { numbers: cells, phrases: [], indices: undefined };
  if (typeof cells === "string") return { numbers: undefined, phrases: [phraseOf(`,${cells}`)], indices: undefined };
  return { numbers: undefined, phrases: cells.texts.map((text) => phraseOf(`,${text}`)), indices: cells.indices };
}

/** Lines of station, time and the given cells. A piece is valid until the next but one is asked for. */
export function* csvPieces(head: string, stations: Iterable<StationRows>): Generator<Buffer> {
  yield Buffer.from(head);
  let room = 0;
  let out = new ByteWriter(room);
  for (const { name, timeMs, cells } of stations) {
    const station = phraseOf(`${textCell(name)},`);
    const columns = cells.map(columnOf);
    const lineBytes = columns.reduce(
      (sum, { phrases }) => sum + phrases.reduce((most, { length }) => Math.max(most, length), CELL_BYTES),
      station.length + CELL_BYTES,
    );
    if (lineBytes > room) {
      if (room > 0) yield out.takePiece();
      room = 2 * lineBytes;
      out = new ByteWriter(room);
    }
    for (let row = 0; row < timeMs.length; ) {
      row = writeRows(out, station, timeMs, columns, row);
      if (out.isFull) yield out.takePiece();
    }
  }
  yield out.takePiece();
}

/** Writes until the piece is full, and returns the first row that is left. */
function writeRows(out: ByteWriter, station: Phrase, timeMs: Float64Array, columns: Column[], first: number): number {
  let row = first;
  for (; row < timeMs.length && !out.isFull; row++) {
    out.phrase(station);
    out.time(timeMs[row]);
    for (let c = 0; c < columns.length; c++) {
      const { numbers, phrases, indices } = columns[c];
      if (numbers) {
        out.byte(COMMA);
        out.number(numbers, row);
      } else out.phrase(phrases[indices ? indices[row] : 0]);
    }
    out.byte(LF);
  }
  return row;
}

/** The pieces as text. They end in whole lines, so no character is split. */
export function* asText(pieces: Iterable<string | Uint8Array>): Generator<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for (const piece of pieces) yield typeof piece === "string" ? piece : decoder.decode(piece);
}

/** The native table. Numbers keep every digit, so that reading it back gives the same table. */
export function nativeCsv(
  table: readonly Series[],
  comment: string | undefined,
  added: readonly AddedColumn[] = [],
): Generator<Buffer> {
  const fields = writtenFields(table);
  const names = [STATION, TIME, LAT, LON, HEIGHT, ...fields].map((field) => field.native);
  const header = [...names, ...added.map(({ name }) => name)].join(",");
  function* stations(): Generator<StationRows> {
    for (const series of table) {
      const { name, site, timeMs, columns } = series;
      const position = [site.latDeg, site.lonDeg, site.heightM].map(numberCell).join(",");
      const more = added.map((one) => ("numbers" in one ? one.numbers(series) : asCells(one.labels(series))));
      yield { name, timeMs, cells: [position, ...fields.map((field) => columns[field.column] ?? ""), ...more] };
    }
  }
  return csvPieces(`${comment ? `# ${comment}\n` : ""}${header}\n`, stations());
}

export function asCells({ texts, indices }: Labels): Labels {
  return { texts: texts.map(textCell), indices };
}

/** Why each row of the list of rejected rows was dropped. */
export const REASON_COLUMNS: readonly AddedColumn[] = (["reason", "sensor"] as const).map((name) => ({
  name,
  labels({ dropCodes = new Uint8Array(0) }) {
    const codes = [...new Set(dropCodes)];
    return {
      texts: codes.map((code) => decodeDrop(code)[name] ?? ""),
      indices: dropCodes.map((code) => codes.indexOf(code)),
    };
  },
}));
