import { addPosition } from "../../observations/positions.js";
import type { BatchBuilder } from "../batch-builder.js";
import { nameInCell } from "./cells.js";
import { HEIGHT, LAT, LON, STATION } from "./fields.js";
import type { Layout } from "./layout.js";
import type { TableRow } from "./records.js";

/** What to call a station that has no name: its position, or else its file. */
export function standInName(fileName: string, latDeg: number, lonDeg: number): string {
  if (Number.isNaN(latDeg + lonDeg)) return fileName.replace(/(\.\w+)?(\.(gz|Z))?$/, "") || fileName;
  return `${Math.abs(latDeg).toFixed(3)}${latDeg < 0 ? "S" : "N"}_${Math.abs(lonDeg).toFixed(3)}${lonDeg < 0 ? "W" : "E"}`;
}

/** Returns a function that gives a row's station, and notes its position whenever that changes. */
export function stationReader({ matches }: Layout, rows: BatchBuilder): (row: TableRow) => number {
  const [name, lat, lon, height] = [STATION, LAT, LON, HEIGHT].map((field) => matches.byField.get(field));
  const last: number[] = [];
  return (row) => {
    const latDeg = lat ? row.value(lat) : Number.NaN;
    const lonDeg = lon ? row.value(lon) : Number.NaN;
    const heightM = height ? row.value(height) : Number.NaN;
    const index = name
      ? rows.stationAt(row.bytes, row.starts[name.index], row.ends[name.index], nameInCell)
      : rows.station(standInName(row.source.name, latDeg, lonDeg));
    const at = 3 * index;
    if (Object.is(last[at], latDeg) && Object.is(last[at + 1], lonDeg) && Object.is(last[at + 2], heightM)) {
      return index;
    }
    if (rows.stations[index].name === "") throw row.error("the station's name is missing. Give it in every row");
    [last[at], last[at + 1], last[at + 2]] = [latDeg, lonDeg, heightM];
    const origin = row.source.place(row.lineNumber);
    addPosition(rows.stations[index], { latDeg, lonDeg, heightM, aboveSeaLevel: height?.unit.aboveSeaLevel, origin });
    return index;
  };
}
