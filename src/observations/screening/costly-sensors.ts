// Names the sensors whose faults cost a station a large part of its rows.

import { groupBy, sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Finding } from "../ledger.js";
import type { Series, Warn } from "../table.js";

const LEAST_SHARE = 0.1;
const LEAST_ROWS = 50;
const INSTRUMENTS: Record<string, string> = {
  delay: "the delays",
  temperature: "the thermometer",
  humidity: "the hygrometer",
  pressure: "the barometer",
};

/** `table` holds the rows that are left. */
export function warnOfCostlySensors(table: readonly Series[], findings: readonly Finding[], warn: Warn): void {
  const rowsLeft = new Map(table.map(({ name, timeMs }) => [name, timeMs.length]));
  const rowsIn = (some: readonly Finding[]): number => sumOf(some, (one) => one.count);
  const costly = [...groupBy(findings, ({ station }) => station)].flatMap(([station, ofStation]) => {
    const screened = rowsIn(ofStation) + (rowsLeft.get(station) ?? 0);
    return [...groupBy(ofStation, ({ sensor }) => sensor)]
      .map(([sensor, own]) => ({ station, sensor, screened, lost: rowsIn(own) }))
      .filter(({ lost }) => lost >= Math.max(LEAST_ROWS, LEAST_SHARE * screened));
  });
  if (costly.length === 0) return;
  const cases = costly
    .sort((a, b) => b.lost - a.lost)
    .map(
      ({ station, sensor, screened, lost }) =>
        `${INSTRUMENTS[sensor] ?? `the extra ${sensor}`} at ${station} (${count(lost)} of ${count(screened, "row")})`,
    );
  warn(`Screening dropped many rows for faults of ${listSome(cases, 4)}. --rejected FILE lists them.`);
}
