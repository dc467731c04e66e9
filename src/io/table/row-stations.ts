import { addLabel } from "../../observations/labels.js";
import { addPosition, atSamePlace, roundingOf } from "../../observations/positions.js";
import type { Station } from "../../observations/table.js";
import { addToHistory } from "../../observations/weather/history.js";
import { quote, within } from "../../support/errors.js";
import type { BatchBuilder } from "../batch-builder.js";
import { fileStem, standInName } from "../batch-builder.js";
import { nameInCell } from "./cells.js";
import { HEIGHT, LAT, LON, STATION } from "./columns/fields.js";
import type { Match } from "./columns/match.js";
import { columnFlag, ownMatches } from "./columns/match.js";
import type { Layout } from "./layout.js";
import { describedStation } from "./metadata.js";
import type { DescribedStation } from "./services/service.js";
import type { TableRow } from "./table-row.js";
import type { Zone } from "./time/zones.js";

export function addLabels(row: TableRow, station: Station, labels: readonly Match[]): void {
  for (const { index, field } of labels) {
    const label = nameInCell(row.text(index));
    if (station.labels?.get(field.key) === label) continue;
    within(`${row.source.path}, line ${row.lineNumber}`, () => addLabel(station, field.key, label));
  }
}

export function roundingIn(row: TableRow, lat: Match | undefined, lon: Match | undefined): number {
  if (!lat || !lon) return 0;
  const written = ({ index, parts }: Match): string =>
    [index, parts?.minutes, parts?.seconds].map((at) => (at === undefined ? "" : row.text(at))).join(" ");
  return roundingOf([lat, lon].map(written), lat.unit.scale);
}

/** Gives each row's station, and notes its position: from the row's own cells, or as the head describes it. */
export class RowStations {
  private readonly columns: (Match | undefined)[];
  private readonly labels: Match[];
  private readonly described: DescribedStation[];
  /** For each station, the last latitude, longitude and height. */
  private readonly last: number[] = [];
  private readonly rivalCells = new Map<Station, string[]>();

  constructor(
    private readonly layout: Layout,
    private readonly rows: BatchBuilder,
  ) {
    const { matches, service, head } = layout;
    this.columns = [STATION, LAT, LON, HEIGHT].map((field) => matches.byField.get(field));
    this.labels = ownMatches(matches, "label");
    this.described = service?.stations?.(head) ?? [describedStation(head.metadata)];
  }

  /** `timeMs` dates the position, for a weather service's station. */
  readonly read = (row: TableRow, timeMs = Number.NaN): number => {
    const { rows, last, columns } = this;
    const name = columns[0];
    const latDeg = columns[1] ? row.value(columns[1]) : Number.NaN;
    const lonDeg = columns[2] ? row.value(columns[2]) : Number.NaN;
    const heightM = columns[3] ? row.value(columns[3]) : Number.NaN;
    const index = name
      ? rows.stationAt(row.bytes, row.starts[name.index], row.ends[name.index], nameInCell)
      : rows.station(standInName(row.source.name, latDeg, lonDeg));
    const at = 3 * index;
    const station = rows.stations[index];
    if (!(Object.is(last[at], latDeg) && Object.is(last[at + 1], lonDeg) && Object.is(last[at + 2], heightM))) {
      if (station.name === "") throw row.error("the station's name is missing. Give it in every row");
      [last[at], last[at + 1], last[at + 2]] = [latDeg, lonDeg, heightM];
      const position = {
        latDeg,
        lonDeg,
        heightM,
        roundingDeg: roundingIn(row, columns[1], columns[2]),
        aboveSeaLevel: columns[3]?.unit.aboveSeaLevel,
        datumFlags: columns[3]?.datumFlags,
        origin: row.source.place(row.lineNumber),
      };
      if (this.layout.service) addToHistory(station, { ...position, fromMs: timeMs, toMs: timeMs });
      else addPosition(station, position);
      if (name?.rivals) this.refuseSharedName(row, station, name);
    }
    addLabels(row, station, this.labels);
    const latest = station.history?.at(-1);
    if (latest) [latest.fromMs, latest.toMs] = [Math.min(latest.fromMs, timeMs), Math.max(latest.toMs, timeMs)];
    return index;
  };

  /** A name at two places is a region's or a network's, if another column tells the places apart. */
  private refuseSharedName(row: TableRow, station: Station, { name, rivals = [] }: Match): void {
    const cells = rivals.map(({ index }) => row.text(index));
    const first = this.rivalCells.get(station) ?? cells;
    this.rivalCells.set(station, first);
    const better = rivals.find((_, r) => cells[r] !== first[r]);
    if (!better || atSamePlace(station.positions, station.positions)) return;
    throw row.error(
      `${quote(station.name)} in column ${quote(name)} stands at two places, which ${quote(better.name)} tells apart. ` +
        `If that names the stations, give ${columnFlag(STATION, better.ref, undefined, this.layout.matches.option)}`,
    );
  }

  /** Completes the stations from the head, once the rows have their times. Returns the zone that it gives for each. */
  finish(timeMs: Float64Array): (Zone | undefined)[] {
    const { stations } = this.rows;
    const { service, head } = this.layout;
    return stations.map((station) => {
      const own = this.described.find(({ id }) => (id === undefined ? stations.length === 1 : id === station.name));
      const { latDeg = Number.NaN, lonDeg = Number.NaN, heightM = Number.NaN, name } = own ?? {};
      if (station.positions.length === 0 && !station.history?.length && !Number.isNaN(latDeg + lonDeg)) {
        const [fromMs, toMs] = [Math.min, Math.max].map((pick) => timeMs.reduce((a, b) => pick(a, b)));
        const origin = { name: head.fileName };
        const roundingDeg = roundingOf([latDeg, lonDeg].map(String));
        addToHistory(station, { latDeg, lonDeg, heightM, roundingDeg, aboveSeaLevel: true, origin, fromMs, toMs });
      }
      if (!this.columns[0] || own?.id !== undefined) {
        station.name =
          name ||
          (service && !this.columns[0] && !Number.isNaN(latDeg) ? standInName("", latDeg, lonDeg) : station.name);
      }
      // People name a download after the station that it is to serve.
      if (stations.length === 1 && (service || name)) station.aliases = [fileStem(head.fileName)];
      return own?.zone;
    });
  }
}
