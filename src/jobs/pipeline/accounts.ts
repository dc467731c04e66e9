import { inputRowsIn } from "../../fit/blocks/normals.js";
import { type Months, runsOf, spanOf, UNIT_OF } from "../../fit/blocks/station-months.js";
import type { Accounts } from "../../fit/results.js";
import { toolVersion } from "../../io/package-files.js";
import { ARCHIVE_CREDIT } from "../../io/remote/archive.js";
import { BACKGROUND_CREDITS } from "../../models/atmosphere/credits.js";
import type { InputRecord } from "../../models/coefficients/file.js";
import { markCarried } from "../../observations/normals/carried.js";
import { findingsCarried } from "../../observations/normals/merge.js";
import { type InputKey, inputKey } from "../../observations/origins.js";
import { isoTime } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { usageError } from "../../support/errors.js";
import type { Prepared } from "./prepare.js";
import type { Run } from "./run.js";

const CREDITS: readonly (readonly [formats: string[], credit: string])[] = [
  [["vmf1", "vmf3", "v3gr", "radiate", "trp"], ARCHIVE_CREDIT],
  [["pressure-levels", "single-levels"], "Weather model, if ERA5: ECMWF, Copernicus Climate Change Service."],
  [["igra"], "Soundings: Integrated Global Radiosonde Archive, version 2, NOAA NCEI."],
  [["cost-716"], "GNSS delays: EUMETNET's E-GVAP and its analysis centres."],
  [["suominet"], "GNSS delays and weather: SuomiNet, UCAR."],
  [["vgosdb"], "VLBI sessions: International VLBI Service for Geodesy and Astrometry."],
];

/** https://reproducible-builds.org/specs/source-date-epoch/ */
export function creationTime(): string {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (epoch && !/^\d{1,11}$/.test(epoch)) {
    throw usageError(`SOURCE_DATE_EPOCH must be whole seconds since 1970, not "${epoch}"`);
  }
  return isoTime(1000 * (epoch ? Number(epoch) : Math.floor(Date.now() / 1000)));
}

function warnOfMixedProducts(records: readonly InputRecord[], run: Run): void {
  const products = [...new Set(records.flatMap((record) => record.product ?? []))].sort();
  if (products.length < 2) return;
  run.remark(
    "reference",
    `The delays are a mixture of ${products.join(" and ")} products, whose weather models differ. VMF3 is operational from 2008 on.`,
  );
}

/** Normals count their own rows, and so do the inputs that they were made from. */
function withRowsUsed({ records, stored }: Prepared, months: Months): InputRecord[] {
  const used = new Map<InputKey, number>();
  const add = (input: InputKey, rows: number): unknown => used.set(input, (used.get(input) ?? 0) + rows);
  const parts = runsOf(months).map(inputRowsIn);
  for (const [input, rows] of parts.flatMap((part) => part ?? [])) add(input, rows);
  for (const { file, n } of stored.all.flatMap((station) => station.months)) add(inputKey(file), n);
  const isKnown = ({ through, format }: InputRecord): boolean =>
    !through || (format !== "normals" && !parts.includes(undefined));
  return records.map((record) => {
    const givesDelays = record.role === undefined && record.format !== "stations";
    return givesDelays && isKnown(record) ? { ...record, rowsUsed: used.get(inputKey(record)) ?? 0 } : record;
  });
}

export function accountsOf(
  recorded: Record<string, unknown>,
  loaded: Prepared,
  months: Months,
  backgroundModel: string,
  run: Run,
): Accounts {
  const { ledger, synthetic, records } = loaded;
  warnOfMixedProducts(records, run);
  const [from, to] = spanOf(months);
  const credits = CREDITS.filter(([formats]) => records.some(({ format }) => formats.includes(format))).map(
    ([, credit]) => credit,
  );
  const findings = markCarried(run.remarks.findings(), findingsCarried(loaded.normals, loaded.selection).findings);
  return {
    rows: ledger.counts(),
    stationsWithoutCoordinates: ledger.stationsDropped("no-coordinates"),
    screening: { enabled: recorded.screening !== false, findings },
    doubts: run.remarks.doubts(),
    readings: loaded.layouts,
    met: loaded.met,
    warnings: run.warnings,
    notes: run.remarks.notes(),
    provenance: {
      toolVersion: toolVersion(),
      createdAt: creationTime(),
      synthetic,
      options: recorded,
      timeSpan: { from, to },
      inputs: withRowsUsed(loaded, months),
      credits: [
        ...credits,
        ...Object.entries(BACKGROUND_CREDITS).flatMap(([model, credit]) => (model === backgroundModel ? [credit] : [])),
      ],
      stationSpans: Object.fromEntries([...groupBy(months, UNIT_OF.station)].map(([name, own]) => [name, spanOf(own)])),
    },
  };
}
