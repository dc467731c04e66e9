// Normals beside rows: the same selection applies to both, and no epoch may count twice.
import { isoTime, monthName, monthOf } from "../../support/calendar.js";
import { TropofitError } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import type { Doubt } from "../doubts/doubt.js";
import type { Finding, Ledger } from "../ledger.js";
import { atSamePlace, mergeStations, siteOf } from "../positions.js";
import { excludesAt, inBox, type Selection, selectsName } from "../select.js";
import type { Series, Station } from "../table.js";
import type { Normals, StoredMonth } from "./normals.js";

export interface NormalsFile {
  name: string;
  sha256: string;
  normals: Normals;
}

export interface StoredStation extends Station, Pick<Series, "key" | "site"> {
  months: (StoredMonth & { file: NormalsFile })[];
}

/** The stations of all normals. */
export class StoredStations {
  private readonly index: StationIndex<StoredStation>;

  constructor(readonly all: readonly StoredStation[]) {
    this.index = new StationIndex(all);
  }

  /** The one that a station of the new rows is. */
  of({ name, site }: Pick<Series, "name" | "site">): StoredStation | undefined {
    return this.index.find(name, ({ positions }) => atSamePlace(positions, [{ ...site, origin: { name: "" } }]));
  }
}

/** The selected months of all normals, by station. Their row counts enter the ledger. */
export function mergeNormals(files: readonly NormalsFile[], selection: Selection, ledger: Ledger): StoredStations {
  const entries = files.flatMap((file) => {
    const { normals } = file;
    ledger.read += normals.rows.read;
    for (const [reason, count] of Object.entries(normals.rows.dropped)) ledger.drop(reason, count);
    return normals.stations.flatMap(({ name, site, labels, months }) => {
      if (!selectsName(selection, name) || (selection.box && !inBox(selection.box, site))) {
        for (const { n } of months) ledger.drop("not-selected", n, name);
        return [];
      }
      const excluded = selection.excludedPeriods.filter((period) => excludesAt(period, name));
      const kept = months.filter((month) => {
        const reason = !isInPeriod(month, selection, `${file.name}: --from or --to`)
          ? "outside-period"
          : excluded.some((period) => isInPeriod(month, period, `${file.name}: --exclude-period`)) && "excluded-period";
        if (reason) ledger.drop(reason, month.n, name);
        return !reason;
      });
      return [
        {
          name,
          labels: labels && new Map(labels),
          positions: [{ ...site, origin: { name: file.name } }],
          months: kept.map((month) => ({ ...month, file })),
        },
      ];
    });
  });
  const stations = new StoredStations(
    mergeStations(entries).map(({ station, entries: same }) => ({
      ...station,
      site: siteOf(station.name, station.positions, undefined),
      months: same.flatMap(({ months }) => months),
    })),
  );
  for (const { name, months } of stations.all) {
    months.sort((a, b) => a.firstMs - b.firstMs);
    const clash = months.findIndex((month, i) => i > 0 && month.firstMs <= months[i - 1].lastMs);
    if (clash < 0) continue;
    throw new TropofitError(
      `the normals ${months[clash - 1].file.name} and ${months[clash].file.name} overlap: both cover ${name} at ` +
        `${isoTime(months[clash].firstMs)}, which would count twice. Leave one out, or save them for separate periods`,
    );
  }
  return stations;
}

/** What earlier runs found in the selected part of their rows. */
export function findingsCarried(
  files: readonly NormalsFile[],
  selection: Selection,
): { findings: Finding[]; doubts: Doubt[] } {
  const sites = new Map(
    files.flatMap(({ normals }) => normals.stations.map(({ name, site }) => [name, site] as const)),
  );
  const isSelected = ({ station, from, to }: Finding | Doubt): boolean => {
    const [name, firstMs, lastMs] = [station ?? "", Date.parse(from), Date.parse(to)];
    const site = sites.get(name);
    const isExcluded = selection.excludedPeriods.some(
      (period) => excludesAt(period, name) && period.fromMs <= firstMs && lastMs <= period.toMs,
    );
    const isOutside =
      lastMs < selection.fromMs || firstMs > selection.toMs || (selection.box && site && !inBox(selection.box, site));
    return selectsName(selection, name) && !isExcluded && !isOutside;
  };
  return {
    findings: files.flatMap(({ normals }) => normals.findings ?? []).filter(isSelected),
    doubts: files.flatMap(({ normals }) => normals.doubts ?? []).filter(isSelected),
  };
}

function isInPeriod(
  { firstMs, lastMs }: StoredMonth,
  { fromMs, toMs }: Pick<Selection, "fromMs" | "toMs">,
  cutter: string,
): boolean {
  if (lastMs < fromMs || firstMs > toMs) return false;
  if (firstMs >= fromMs && lastMs <= toMs) return true;
  throw new TropofitError(
    `${cutter} cuts through ${monthName(monthOf(firstMs))}, but normals hold whole months. Select by month`,
  );
}

/** Fails unless the new rows and the normals mean the same place by a station's name. */
export function checkSamePlace(series: Series, stations: StoredStations): void {
  const stored = stations.of(series);
  if (stored)
    siteOf(series.name, [...stored.positions, { ...series.site, origin: { name: "the new rows" } }], undefined);
}
