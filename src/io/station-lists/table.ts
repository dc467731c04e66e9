// A station list with a header.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { extraNamed } from "../../models/corrections/conditions.js";
import { addConstant } from "../../observations/labels.js";
import { addPosition, isSamePlace } from "../../observations/positions.js";
import { isLocated, type Station } from "../../observations/table.js";
import { listSome, quote, within } from "../../support/errors.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import type { Head, ReadOptions } from "../format.js";
import { BLANKS, nameInCell } from "../table/cells.js";
import { MOST_NAMES_SHOWN, refuseProblems } from "../table/columns/check-units.js";
import { type ColumnChoice, field, HEIGHT, LAT, LON, STATION } from "../table/columns/fields.js";
import { ownMatches } from "../table/columns/match.js";
import { ownFields } from "../table/columns/own-columns.js";
import { toNative, UNITS } from "../table/columns/units.js";
import { COMMENT } from "../table/header.js";
import { findLayout, type Layout } from "../table/layout.js";
import { eachRecord } from "../table/records.js";
import { cellsRead } from "../table/row-shape.js";
import { addLabels, RowStations, roundingIn } from "../table/row-stations.js";
import type { TableRow } from "../table/table-row.js";
import { numberIn } from "../text/numbers.js";
import { allowRaggedRows } from "./ragged-rows.js";

const GEODETIC = [STATION, LAT, LON, HEIGHT];
const CARTESIAN = [..."xyz"].map((axis) =>
  field(axis, `${axis}_m`, `${axis} ${axis}ecef ecef${axis} sta${axis} ${axis}itrf ${axis}coordinate`, {
    units: UNITS.height,
  }),
);

export const LIST_FIELDS = [...GEODETIC, ...CARTESIAN];

function holdsXyz({ matches }: Layout, cells: readonly string[]): boolean {
  const columns = CARTESIAN.flatMap((axis) => matches.byField.get(axis) ?? []);
  // Elsewhere x and y are a map's coordinates.
  const [xM, yM, zM] = columns.map(({ index, unit }) => toNative(numberIn(cells[index]?.replace(/\s/g, "")), unit));
  return siteOfXyz(xM, yM, zM) !== undefined;
}

/** A list may also give nothing but the user's own columns. */
function givesPositions({ matches: { byField } }: Layout): boolean {
  return [LAT, LON].some((one) => byField.has(one)) || ![...byField.keys()].some(({ own }) => own);
}

function addOwnColumns(row: TableRow, station: Station, { matches }: Layout): void {
  addLabels(row, station, ownMatches(matches, "label"));
  for (const match of ownMatches(matches, "extra")) {
    const value = row.value(match);
    within(`${row.source.path}, line ${row.lineNumber}`, () =>
      addConstant(station, extraNamed(match.field.key), value),
    );
  }
}

/** Without a header, what no flag names stands in its usual place. */
function withUsualPlaces(choices: readonly ColumnChoice[]): ColumnChoice[] {
  const isFree = (key: string, number: number): boolean =>
    !choices.some(({ field, text }) => field === key || Number.parseInt(text.slice(1), 10) === number);
  const isUsual = choices.every(
    ({ field, text }) => GEODETIC[Number.parseInt(text.slice(1), 10) - 1]?.key === field && !/dms$/i.test(text),
  );
  const usual = isUsual ? GEODETIC : [STATION];
  return [
    ...choices,
    ...usual.flatMap(({ key }, i) => (isFree(key, i + 1) ? [{ field: key, text: `#${i + 1}` }] : [])),
  ];
}

/** Undefined for a list whose columns need no names. `columns` are those of `--station-column`, and those borrowed from `--column`. */
export function listLayout(
  head: Head,
  { columns: choices, own }: Pick<ReadOptions, "columns" | "own">,
): Layout | undefined {
  const cartesian = findLayout(head, [...LIST_FIELDS, ...ownFields(own)], choices);
  if (cartesian?.matches.byField.has(STATION) && cartesian.sample.some((cells) => holdsXyz(cartesian, cells)))
    return cartesian;
  const fields = [...GEODETIC, ...ownFields(own)];
  const layout = findLayout(head, fields, choices);
  const flags = choices.filter(({ isBorrowed }) => !isBorrowed);
  if (layout?.headerRows.length === 0) {
    const bare = findLayout(head, fields, withUsualPlaces(flags)) ?? layout;
    return { ...bare, names: bare.names.slice(0, cellsRead(bare)), hasRemarks: true };
  }
  if (!layout) return undefined;
  if (flags.length > 0 && givesPositions(layout)) return layout;
  // Rows of words alone would pass for further lines of the header.
  if (!givesPositions(layout))
    return { ...layout, lastHeaderLine: layout.headerLine, headerRows: layout.headerRows.slice(0, 1) };
  const found = [...layout.matches.byField.values()];
  // An .ell file may have a comment that names its columns in their usual order, and an optional fifth field.
  const usual =
    layout.delimiter === BLANKS &&
    layout.matches.warnings.length === 0 &&
    found.every(
      ({ field, index, unit, parts }) =>
        GEODETIC[index] === field && !parts && (field === STATION || unit === field.units[0]),
    );
  const isRemark = found.length < GEODETIC.length && COMMENT.test(head.lines[layout.headerLine - 1]);
  return usual || isRemark ? undefined : layout;
}

/** Returns any warnings. */
export async function readTableList(source: Source, rows: BatchBuilder, layout: Layout): Promise<string[]> {
  const { matches, headerLine } = layout;
  if (CARTESIAN.every((axis) => matches.byField.has(axis))) return readCartesian(source, rows, layout);
  const lacking = (givesPositions(layout) ? GEODETIC : [STATION])
    .filter((one) => !matches.byField.has(one))
    .map(({ key }) => `no column gives the ${key}: name it with ${matches.option} ${key}=NAME or ${key}=#N`);
  const cells = layout.sample[0]
    ?.slice(0, MOST_NAMES_SHOWN)
    .map((cell, i) => `#${i + 1} ${quote(layout.names[i] || cell)}`);
  const place = { line: headerLine, wayIn: cells && `Its columns are ${cells.join(", ")}` };
  refuseProblems(source, [...matches.problems, ...lacking], { ...matches, unmatched: [] }, [], place);
  const stations = new RowStations(layout, rows);
  const warnings = await eachRecord(source, allowRaggedRows(layout), (row) =>
    addOwnColumns(row, rows.stations[stations.read(row)], layout),
  );
  return [...warnings, ...matches.warnings.map((warning) => `${source.name}: ${warning}`)];
}

/** X, Y and Z have one meaning, so they prevail over angles and heights that are rounded or contradict them. */
async function readCartesian(source: Source, rows: BatchBuilder, layout: Layout): Promise<string[]> {
  const { byField } = layout.matches;
  const contradicted: string[] = [];
  // X, Y and Z on the Earth's surface vouch for the cells before them, and overrule the angles and heights after them.
  const lastAxis = Math.max(...CARTESIAN.map((axis) => byField.get(axis)?.index ?? 0));
  const xyzVouch = [...byField.values()].every(
    ({ field, index }) => index <= lastAxis || [LAT, LON, HEIGHT].includes(field),
  );
  const ragged = allowRaggedRows(layout, (cells) => xyzVouch && holdsXyz(layout, cells));
  const warnings = await eachRecord(source, ragged, (row) => {
    const name = nameInCell(row.text(byField.get(STATION)?.index ?? 0));
    if (name === "") throw row.error("the station's name is missing. Give it in every row");
    const [latDeg, lonDeg, heightM, xM, yM, zM] = [LAT, LON, HEIGHT, ...CARTESIAN].map((one) => {
      const match = byField.get(one);
      return match ? row.value(match) : Number.NaN;
    });
    const origin = source.place(row.lineNumber);
    const { unit, datumFlags } = byField.get(HEIGHT) ?? {};
    const roundingDeg = roundingIn(row, byField.get(LAT), byField.get(LON));
    const stated = { latDeg, lonDeg, heightM, aboveSeaLevel: unit?.aboveSeaLevel, datumFlags, origin };
    const site = siteOfXyz(xM, yM, zM);
    if (!site && Number.isNaN(latDeg) && Math.hypot(xM, yM, zM) > 0) {
      throw row.error(`X, Y and Z of ${name} are not near the Earth's surface. They must be in metres from its centre`);
    }
    if (site && !isSamePlace({ ...stated, roundingDeg }, { ...site, origin })) contradicted.push(name);
    const isExact = !site || isSamePlace(stated, { ...site, origin });
    const isEnough = isExact && isLocated(stated) && !stated.aboveSeaLevel && !datumFlags;
    addPosition(
      rows.stations[rows.station(name)],
      site && !isEnough ? { ...site, origin } : { ...stated, roundingDeg: site ? 0 : roundingDeg },
    );
    addOwnColumns(row, rows.stations[rows.station(name)], layout);
  });
  if (contradicted.length === 0) return warnings;
  return [
    ...warnings,
    `${source.name}: latitude, longitude or height contradict X, Y and Z for ${listSome(contradicted)}, as angles in radians would. X, Y and Z are used.`,
  ];
}
