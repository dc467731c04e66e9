// The native CSV, and any other table with a header.
import { BatchBuilder } from "../batch-builder.js";
import type { Format, Head, ReadOptions } from "../format.js";
import { refuseProblems, reviewColumns } from "../table/check-units.js";
import { TABLE_FIELDS, VALUE_FIELDS } from "../table/fields.js";
import { findLayout, type Layout } from "../table/layout.js";
import { eachRecord } from "../table/records.js";
import { stationReader } from "../table/row-stations.js";
import { RowTimes } from "../table/row-times.js";

const layouts = new WeakMap<Head, Layout | undefined>();

function layoutOf(head: Head, { columns }: ReadOptions): Layout | undefined {
  if (!layouts.has(head)) layouts.set(head, findLayout(head, TABLE_FIELDS, columns));
  return layouts.get(head);
}

export const table: Format = {
  label: "a table with a header",
  streams: true,
  recognises(head, options) {
    const found = [...(layoutOf(head, options)?.matches.byField.keys() ?? [])];
    // Names and positions alone make a station list.
    return found.some(({ key }) => !["station", "lat", "lon", "height"].includes(key));
  },
  async read(source, head, context) {
    const layout = layoutOf(head, context);
    if (!layout) throw source.error("no header was found");
    const { matches, names, headerLine } = layout;
    const times = new RowTimes(layout, context.dateOrder);
    const fields = VALUE_FIELDS.filter((field) => matches.byField.has(field));
    const columns = fields.flatMap((field) => matches.byField.get(field) ?? []);
    const noValues = fields.length === 0 ? ["no column holds a delay or weather"] : [];
    refuseProblems(source, [...matches.problems, ...times.problems, ...noValues], matches, names, headerLine);

    const rowBytes = Math.max(8, 0.8 * (layout.sample[0]?.join().length ?? 0));
    const rows = new BatchBuilder(
      source,
      fields.map((field) => field.column),
      rowBytes,
    );
    const stationOf = stationReader(layout, rows);
    const warnings = await eachRecord(source, layout, (row) => {
      const index = rows.addRow(stationOf(row), times.read(row, rows.length));
      for (let c = 0; c < columns.length; c++) rows.values[c][index] = row.value(columns[c]);
    });
    const batch = rows.finish();
    times.settle(batch.timeMs, source);
    const review = reviewColumns(source, matches, names, batch.columns, headerLine);
    return { ...review, format: "table", batch, warnings: [...(review.warnings ?? []), ...warnings] };
  },
};
