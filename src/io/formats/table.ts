// The native CSV, and any other table with a header.

import { dropCode } from "../../observations/drop-reasons.js";
import { quote } from "../../support/errors.js";
import { agree, plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import { PlainRows } from "../fast/plain-rows.js";
import { MAX_COLUMNS } from "../fast/row-scanner.js";
import { NoRows } from "../files/file-errors.js";
import type { Source } from "../files/source.js";
import type { Format, Head, ReadContext, Reading, ReadOptions } from "../format.js";
import { accountOfTable } from "../table/account.js";
import { BLANKS } from "../table/cells.js";
import {
  MOST_NAMES_SHOWN,
  refuseProblems,
  reviewColumns,
  unitProblemsIn,
  unusedNames,
} from "../table/columns/check-units.js";
import { correctionOf } from "../table/columns/corrections.js";
import { TABLE_FIELDS, TIME } from "../table/columns/fields.js";
import { valueMatches } from "../table/columns/match.js";
import { ownFields } from "../table/columns/own-columns.js";
import { findLayout, hasReadings, type Layout } from "../table/layout.js";
import { eachRecord } from "../table/records.js";
import { RowChecks } from "../table/row-checks.js";
import { RowStations } from "../table/row-stations.js";
import { ServiceValues, settleUnits } from "../table/service-values.js";
import type { Service } from "../table/services/service.js";
import type { TableRow } from "../table/table-row.js";
import { RowTimes } from "../table/time/row-times.js";
import { applyZones, chooseZone, doubtZones } from "../table/time/table-zone.js";
import { UTC } from "../table/time/zones.js";
import { wayIn } from "../table/way-in.js";
import { mixedScales } from "../text/extra-words.js";
import type { MissingMarks } from "../text/missing-marks.js";
import { numberIn } from "../text/numbers.js";

/** Later rows may be shorter than the first, down to this share. */
const LEAST_ROW_SHARE = 0.8;
const LEAST_ROW_BYTES = 8;

const layouts = new WeakMap<Head, Layout | undefined>();

function layoutOf(head: Head, { columns, own }: ReadOptions): Layout | undefined {
  if (!layouts.has(head)) layouts.set(head, findLayout(head, [...TABLE_FIELDS, ...ownFields(own)], columns));
  return layouts.get(head);
}

export const table: Format = {
  label: "a table with a header",
  streams: true,
  recognises(head, options) {
    const layout = layoutOf(head, options);
    return layout !== undefined && hasReadings(layout);
  },
  async read(source, head, context) {
    const layout = layoutOf(head, context);
    if (!layout) throw source.error("no header was found");
    return readTable(source, withoutMarks(layout, source.missing), context);
  },
};

/** The first rows show units and the like, which a mark for a gap must not sway. */
function withoutMarks(layout: Layout, { numbers }: MissingMarks): Layout {
  const indices = valueMatches(layout.matches).map(({ index }) => index);
  const sample = layout.sample.map((row) =>
    row.map((cell, i) => (numbers.length > 0 && indices.includes(i) && numbers.includes(numberIn(cell)) ? "" : cell)),
  );
  return { ...layout, sample };
}

/** Whether the first rows have ISO times, and each cell serves one purpose. */
function hasPlainRows({ service, delimiter, matches, sample }: Layout, times: RowTimes): boolean {
  const found = [...matches.byField.values()];
  const time = sample[0]?.[matches.byField.get(TIME)?.index ?? 0] ?? "";
  return (
    !service &&
    valueMatches(matches).length <= MAX_COLUMNS &&
    delimiter !== BLANKS &&
    times.isOneText &&
    /^\d{4}-\d\d-\d\d[T ]\d\d:/.test(time) &&
    !found.some((match) => match.parts ?? correctionOf(matches, match)) &&
    new Set(found.map(({ index }) => index)).size === found.length
  );
}

function notEstimated(source: Source, { name }: Service, sign: string): NoRows {
  return new NoRows(
    source,
    `no estimated delays (${sign})`,
    `${name} estimates them only from phases on two frequencies`,
  );
}

async function readTable(source: Source, layout: Layout, options: ReadContext): Promise<Reading> {
  const { matches, names, headerLine, service } = layout;
  const times = new RowTimes(layout, options.dateOrder);
  if (times.refusal) throw source.error(times.refusal, headerLine);
  if (service && !times.hasClock && times.problems.length === 0) {
    const unread = unusedNames(matches, names).slice(0, MOST_NAMES_SHOWN).map(quote).join(", ");
    throw source.error(
      `this file of ${service.name} has no times of day. Order hourly values, and keep a spreadsheet from rewriting their times` +
        (unread && `. If one of ${unread} holds them, name it with --column hour=NAME`),
      headerLine,
    );
  }
  settleUnits(layout);
  const columns = valueMatches(matches);
  if (service?.delayError && columns.length === 0) throw notEstimated(source, service, "their column is missing");
  const noValuesIn = columns.length === 0 && "column";
  const place = { line: headerLine, wayIn: wayIn(layout, options) };
  // In a folder, a table that only guesses make out is not worth stopping for.
  const isForeign = !service && [...matches.byField.values()].filter(({ isGuess }) => !isGuess).length < 2;
  const problems = [...matches.problems, ...times.problems];
  if (problems.length > 0) problems.push(...unitProblemsIn(layout.sample, matches).map(({ text }) => text));
  refuseProblems(source, problems, matches, names, { ...place, noValuesIn, isForeign });

  const rowBytes = Math.max(LEAST_ROW_BYTES, LEAST_ROW_SHARE * (layout.sample[0]?.join().length ?? 0));
  const rows = new BatchBuilder(
    source,
    columns.map(({ field }) => field.column),
    rowBytes,
  );
  const stations = new RowStations(layout, rows);
  const values = service && new ServiceValues(service, layout);
  const choice = chooseZone(layout, times.zone, options.timezone, options.companions);
  const checks = new RowChecks(layout);
  const watchesZone =
    service !== undefined ||
    choice.zone !== UTC ||
    Boolean(choice.refusal ?? choice.warning ?? choice.isOption ?? choice.given);
  const corrections = columns.flatMap((match, c) => {
    const correction = correctionOf(matches, match);
    return correction ? [{ c, correction }] : [];
  });
  const zoneless: number[] = [];
  const plain =
    hasPlainRows(layout, times) && !checks.isNeeded
      ? new PlainRows(layout, rows, columns, !watchesZone && !times.startsZoned, source.missing)
      : undefined;
  let firstWords: TableRow["firstWords"] = new Map();
  const readRow = (row: TableRow): void => {
    firstWords = row.firstWords;
    if (service?.summaryLine?.test(row.text(0))) return;
    values?.readError(row);
    const timeMs = times.read(row, rows.length);
    const index = rows.addRow(stations.read(row, timeMs), timeMs);
    if (watchesZone && !times.wasUtc) {
      if (choice.refusal) throw source.error(choice.refusal, headerLine);
      zoneless.push(index);
    }
    for (let c = 0; c < columns.length; c++)
      rows.values[c][index] = values ? values.read(row, columns[c]) : row.value(columns[c]);
    for (const { c, correction } of corrections) rows.values[c][index] += row.value(correction);
    checks.see(row, index);
    plain?.learn(row, rows.stationIndex[index]);
  };
  const warnings = await eachRecord(source, layout, readRow, plain && ((line) => plain.readOrdinaryRows(line)));
  const sigmasM = values?.sigmasM ?? [];
  if (service && sigmasM.length > 0 && sigmasM.every((sigmaM) => sigmaM === 0))
    throw notEstimated(source, service, "their error is 0 throughout, so they are the a-priori model");
  const batch = sigmasM.length > 0 ? judgeByErrors(rows.finish(), sigmasM) : rows.finish();
  times.settle(batch.timeMs, source);
  const ownZones = stations.finish(batch.timeMs);
  const doubts = doubtZones(choice, times.mixedFrom, batch, zoneless, ownZones);
  const remarks = applyZones(batch, zoneless, (station) => ownZones[station] ?? choice.zone);
  remarks.push(...times.warnings, ...doubts, ...checks.remarks(batch.timeMs), ...source.missing.remarks());
  if (service?.toMiddleMs) for (const row of batch.timeMs.keys()) batch.timeMs[row] += service.toMiddleMs;
  if (zoneless.length > 0 && batch.timeMs.some(Number.isNaN))
    throw source.error("the time zone above the header is damaged", headerLine);
  if (service?.poorWaterVapour && batch.columns.pwvMm) {
    const { beforeMs, reason } = service.poorWaterVapour;
    batch.columns.poorDelay = batch.timeMs.map((timeMs) =>
      timeMs < beforeMs ? dropCode(reason, "delay") : Number.NaN,
    );
  }
  if (choice.warning && zoneless.length > 0) remarks.push(choice.warning);
  if (values?.rejected) {
    const verb = agree(values.rejected, "is", "are");
    remarks.push(`${plural(values.rejected, "value")} that its own flags call suspect or wrong ${verb} left out.`);
  }
  const served = [...times.columns, ...checks.columns].map(({ index }) => index);
  const left = service ? [] : names.map((name, index) => (served.includes(index) ? "" : name));
  const { review, kept } = reviewColumns(source, matches, left, batch, place);
  for (const [match, { word, line }] of firstWords) {
    const extra = match.field.column && batch.columns[match.field.column];
    const mixed = extra && mixedScales(extra, match, word);
    if (mixed) throw source.error(mixed, line);
  }
  return {
    ...review,
    format: "table",
    columnNames: names,
    service: service?.name,
    account: accountOfTable(layout, kept, options),
    tookTimezone: choice.isOption && zoneless.length > 0,
    batch,
    warnings: [...(review.warnings ?? []), ...warnings, ...remarks.map((remark) => `${source.name}: ${remark}`)],
  };
}
