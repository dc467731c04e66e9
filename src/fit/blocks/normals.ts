import type { Correction } from "../../models/corrections/correction.js";
import { addLabel } from "../../observations/labels.js";
import type { StoredStations } from "../../observations/normals/merge.js";
import type { Normals, Quantity, StoredMonth } from "../../observations/normals/normals.js";
import { type InputRows, inputRowsOf } from "../../observations/origins.js";
import { monthOf } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { compareText, stationKey } from "../../support/station-name.js";
import { anomaliesOf, factorOfRows, regressorsOf } from "./reduction.js";
import { sitesOf } from "./sites.js";
import type { Months, Rows, StationMonth } from "./station-months.js";

/** What normals must hold to refit and to score the linear ones among the models. */
export function quantitiesFor(models: readonly Correction[]): Quantity[] {
  const plain = models.filter(({ needsRows }) => !needsRows);
  return [...new Set<Quantity>([...anomaliesOf(models), ...regressorsOf(plain), "offset", "zwd0", "zwd-anomaly"])];
}

/** The months of new rows and of normals together, in order of station and time. */
export function withStored(months: Months, stored: StoredStations): StationMonth[] {
  for (const station of new Set(months.map((part) => part.station))) {
    const same = stored.of(station);
    if (same) for (const [name, label] of station.labels ?? []) addLabel(same, name, label);
  }
  const known = months.map((part) => ({ ...part, station: stored.of(part.station) ?? part.station }));
  const old = stored.all.flatMap((station) =>
    station.months.map((source): Omit<StationMonth, "site"> => {
      const { firstMs, lastMs, n, weight } = source;
      return { station, month: monthOf(firstMs), firstMs, lastMs, n, weight, source };
    }),
  );
  const byStation = groupBy([...old, ...known], (part) => part.station);
  const stations = [...byStation.keys()].sort((a, b) => compareText(stationKey(a.name), stationKey(b.name)));
  return [...sitesOf(stations)].flatMap(([station, site]) =>
    (byStation.get(station) ?? []).sort((a, b) => a.firstMs - b.firstMs).map((part) => ({ ...part, site })),
  );
}

/** How many of some rows came from each input. Undefined for normals that do not tell. */
export function inputRowsIn({ source, n }: Rows): InputRows | undefined {
  return "series" in source ? inputRowsOf(source.series, source.start, source.start + n) : source.inputRows;
}

export function storeMonths(months: Months, quantities: readonly Quantity[], weighted: boolean): Normals["stations"] {
  const store = (part: StationMonth): StoredMonth => {
    const { firstMs, lastMs, n, weight } = part;
    return {
      firstMs,
      lastMs,
      n,
      weight,
      inputRows: inputRowsIn(part),
      quantities,
      factor: factorOfRows(part, quantities, false).entries,
      weightedFactor: weighted ? factorOfRows(part, quantities, true).entries : undefined,
    };
  };
  return [...groupBy(months, (part) => part.station)].map(([{ name, site, labels }, own]) => ({
    name,
    site,
    labels,
    months: own.map(store),
  }));
}
