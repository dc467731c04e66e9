// The user's own columns that hold for a whole station.

import { type Extra, nameOfExtra } from "../models/corrections/conditions.js";
import { groupBy } from "../support/collections.js";
import { quote, TropofitError } from "../support/errors.js";
import { compareText, stationKey } from "../support/station-name.js";
import { column, type Series, type Station } from "./table.js";

/** An empty text is no label. Fails if the station has another. */
export function addLabel(station: Station, name: string, label: string): void {
  const known = station.labels?.get(name);
  if (label === "" || label === known || stationKey(known ?? "") === stationKey(label)) return;
  if (known !== undefined) {
    throw new TropofitError(
      `${station.name} has both ${quote(known)} and ${quote(label)} as its ${name}. A column to group by must be constant at each station`,
    );
  }
  station.labels = (station.labels ?? new Map()).set(name, label);
}

/** Labels match as stations' names do. Each gets its commonest spelling, so that those which look alike form one group. */
export function unifyLabels(stations: readonly Station[]): void {
  const entries = stations.flatMap(({ labels }) =>
    labels ? [...labels].map(([name, label]) => ({ labels, name, label: label.normalize() })) : [],
  );
  for (const alike of groupBy(entries, ({ name, label }) => JSON.stringify([name, stationKey(label)])).values()) {
    const spellings = [...groupBy(alike, ({ label }) => label)];
    const [[commonest]] = spellings.sort(([a, withA], [b, withB]) => withB.length - withA.length || compareText(a, b));
    for (const { labels, name } of alike) labels.set(name, commonest);
  }
}

export function addConstant(station: Station, extra: Extra, value: number): void {
  const known = station.constants?.get(extra);
  if (Number.isNaN(value) || known === value) return;
  if (known !== undefined) {
    throw new TropofitError(
      `${station.name} is listed with both ${known} and ${value} as its ${nameOfExtra(extra)}. Keep one`,
    );
  }
  station.constants = (station.constants ?? new Map()).set(extra, value);
}

/** Gives a station the labels that it lacks, and a series the extras too, from its entries in the lists. */
export function completeFrom(entries: readonly Station[], station: Station | Series): void {
  const listed: Station = { name: station.name, positions: [] };
  for (const { labels = [], constants = [] } of entries) {
    for (const [name, label] of labels) addLabel(listed, name, label);
    for (const [extra, value] of constants) addConstant(listed, extra, value);
  }
  if (listed.labels) station.labels = new Map([...listed.labels, ...(station.labels ?? [])]);
  if (!("timeMs" in station)) return;
  for (const [extra, value] of listed.constants ?? []) {
    const values = column(station, extra);
    for (const [row, own] of values.entries()) if (Number.isNaN(own)) values[row] = value;
  }
}
