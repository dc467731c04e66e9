// Normals beside rows: the same selection applies to both, and no epoch may count twice.
import { isoTime, monthName, monthOf } from "../models/calendar.js";
import { TropofitError } from "../models/errors.js";
import { keysMatch, shortKey, stationKey } from "../models/station-name.js";
import type { Ledger } from "./ledger.js";
import type { Normals, StoredMonth } from "./normals.js";
import { addPosition, siteOf } from "./positions.js";
import { inBox, type Selection, selectsName } from "./select.js";
import { firstAtOrAfter, type Series, type Station } from "./table.js";
import { condemn, verdictCode } from "./verdicts.js";

export interface NormalsFile {
  name: string;
  normals: Normals;
}

export interface StoredStation extends Station, Pick<Series, "key" | "site"> {
  months: (StoredMonth & { file: string })[];
}

/** Stations by key, where a four-letter code also finds its long name and the other way round. */
export class StoredStations {
  readonly all: StoredStation[] = [];
  private readonly byCode = new Map<string, StoredStation[]>();

  find(key: string): StoredStation | undefined {
    const alike = (this.byCode.get(shortKey(key)) ?? []).filter((station) => keysMatch(station.key, key));
    return alike.find((station) => station.key === key) ?? (alike.length === 1 ? alike[0] : undefined);
  }

  add(station: StoredStation): StoredStation {
    this.all.push(station);
    this.byCode.set(shortKey(station.key), [...(this.byCode.get(shortKey(station.key)) ?? []), station]);
    return station;
  }
}

/** The selected months of all normals, by station. Their row counts enter the ledger. */
export function mergeNormals(files: readonly NormalsFile[], selection: Selection, ledger: Ledger): StoredStations {
  const stations = new StoredStations();
  for (const { name: file, normals } of files) {
    ledger.read += normals.rows.read;
    for (const [reason, count] of Object.entries(normals.rows.dropped)) ledger.drop(reason, count);
    for (const { name, site, months } of normals.stations) {
      if (!selectsName(selection, name) || (selection.box && !inBox(selection.box, site))) {
        for (const { n } of months) ledger.drop("not-selected", n, name);
        continue;
      }
      const key = stationKey(name);
      const station = stations.find(key) ?? stations.add({ name, key, site, positions: [], months: [] });
      addPosition(station, { ...site, origin: file });
      station.site = siteOf(name, station.positions, undefined);
      for (const month of months) {
        if (month.lastMs < selection.fromMs || month.firstMs > selection.toMs) {
          ledger.drop("outside-period", month.n, name);
        } else if (month.firstMs >= selection.fromMs && month.lastMs <= selection.toMs) {
          station.months.push({ ...month, file });
        } else {
          throw new TropofitError(
            `${file}: --from or --to cuts through ${monthName(monthOf(month.firstMs))}, but normals hold whole months. Select by month`,
          );
        }
      }
    }
  }
  for (const { name, months } of stations.all) {
    months.sort((a, b) => a.firstMs - b.firstMs);
    const clash = months.findIndex((month, i) => i > 0 && month.firstMs <= months[i - 1].lastMs);
    if (clash < 0) continue;
    throw new TropofitError(
      `the normals ${months[clash - 1].file} and ${months[clash].file} overlap: both cover ${name} at ` +
        `${isoTime(months[clash].firstMs)}, which would count twice. Leave one out, or save them for separate periods`,
    );
  }
  return stations;
}

/** Marks rows inside a span that the normals cover, and checks that both mean the same place. */
export function markCovered(series: Series, stations: StoredStations): void {
  const stored = stations.find(series.key);
  if (!stored) return;
  siteOf(series.name, [...stored.positions, { ...series.site, origin: "the new rows" }], undefined);
  for (const { firstMs, lastMs } of stored.months) {
    const [start, end] = [firstMs, lastMs + 1].map((timeMs) => firstAtOrAfter(series.timeMs, timeMs));
    condemn(series, verdictCode("already-in-normals"), start, end);
  }
}
