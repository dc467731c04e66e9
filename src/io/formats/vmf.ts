// Site-wise VMF1, VMF3 and V3GR of the VMF Data Server: one row a station and epoch.

import { isPlausibleTime, timeOfMjd } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import { MISSING_AT_OR_BELOW, VmfTemplate } from "../fast/vmf-template.js";
import { dataLines, type Format, type Head } from "../format.js";
import { eachBlock, type Line } from "../text/lines.js";

const LEAST_ROW_BYTES = 76;
const COMMENT_MARKS = "#!%";
const COLUMNS = ["zwdM", "temperatureC", "vapourPressureHpa", "pressureHpa"] as const;
const LABELS = ["MJD", "wet delay", "temperature", "vapour pressure", "pressure"];
/** By the number of fields: the product, and the zero-based fields of the MJD and the columns. */
const PRODUCTS = new Map([
  [11, { format: "vmf1", fields: [1, 5, 8, 9, 7] }],
  [9, { format: "vmf3", fields: [1, 5, 7, 8, 6] }],
  [13, { format: "v3gr", fields: [1, 5, 7, 8, 6] }],
]);
const ROW_START = /^\S+( \S+)?\s+\d{5}(\.\d*)?\s+0?\.00\d+\s+-?0?\.00\d+(\s|$)/;
const NAME_COLUMNS = 8;

export const vmf: Format = {
  label: "site-wise VMF1, VMF3 and V3GR",
  streams: true,
  recognises(head) {
    const [first = "", second = ""] = dataLines(head, COMMENT_MARKS);
    // A damaged first row is still a row, and deserves its line number; a row of names is a table's header.
    return ROW_START.test(first) || (/\d\.\d/.test(first) && ROW_START.test(second));
  },
  async read(source, head, { skipsPressure }) {
    const reader = new VmfReader(
      new BatchBuilder(source, skipsPressure ? COLUMNS.slice(0, -1) : COLUMNS, LEAST_ROW_BYTES),
    );
    await eachBlock(source, (line) => reader.readBlock(line));
    return {
      format: PRODUCTS.get(reader.fieldCount)?.format ?? "vmf3",
      batch: reader.rows.finish(),
      product: productOf(head),
    };
  },
};

function productOf({ lines }: Head): string | undefined {
  const header = lines.filter((line) => line.startsWith("#")).join("\n");
  if (/ERA-?\s?(Interim|40|5)|re-?analysis/i.test(header)) return "reanalysis";
  return /forecast NWM/i.test(header) ? "forecast" : /operational NWM/i.test(header) ? "operational" : undefined;
}

/** Splits in full each row that the template does not match. */
class VmfReader {
  fieldCount = 0;
  private readonly template: VmfTemplate;

  constructor(readonly rows: BatchBuilder) {
    this.template = new VmfTemplate(rows);
  }

  readBlock(line: Line): void {
    const view = new DataView(line.bytes.buffer, line.bytes.byteOffset, line.bytes.length);
    for (;;) {
      this.template.readMatchingRows(line, view);
      if (!line.next()) return;
      if (line.splitData(COMMENT_MARKS)) this.readRow(line);
    }
  }

  private readRow(line: Line): void {
    // A name may hold a blank, as NRAO85 3 does.
    const extra =
      line.count > 2 && line.ends[1] - line.start <= NAME_COLUMNS && line.ends[1] - line.starts[1] < 5 ? 1 : 0;
    this.fieldCount ||= line.count - extra;
    const product = PRODUCTS.get(this.fieldCount);
    if (!product) {
      throw line.error(
        `${plural(line.count, "field")}, where VMF1 has 11, VMF3 9 and V3GR 13. The file is cut off or damaged`,
      );
    }
    line.requireFields(this.fieldCount + extra, `this ${product.format.toUpperCase()} file`);
    const fields = product.fields.slice(0, 1 + this.rows.values.length).map((field) => field + extra);
    const timeMs = timeOfMjd(line.value(fields[0], LABELS[0]));
    if (!isPlausibleTime(timeMs)) throw line.error(`${line.field(fields[0])} is no MJD of the years 1900 to 2199`);
    const station = this.rows.stationAt(line.bytes, line.starts[0], line.ends[extra]);
    const row = this.rows.addRow(station, timeMs);
    for (const [c, values] of this.rows.values.entries()) {
      const value = line.value(fields[c + 1], LABELS[c + 1]);
      values[row] = value <= MISSING_AT_OR_BELOW ? Number.NaN : value + 0;
    }
    this.template.learn(line, fields);
  }
}
