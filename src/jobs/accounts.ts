import { basename } from "node:path";
import { type Cell, partition, UNIT_OF } from "../fit/cells.js";
import type { Accounts } from "../fit/results.js";
import { toolVersion } from "../io/package-files.js";
import { ARCHIVE_CREDIT } from "../io/remote/archive.js";
import { isoTime } from "../models/calendar.js";
import type { InputRecord } from "../models/coefficients.js";
import { usageError } from "../models/errors.js";
import { compareText } from "../models/station-name.js";
import type { InputOptions } from "./input-options.js";
import type { Loaded } from "./load.js";
import type { Run } from "./run.js";

const CREDITS: readonly (readonly [formats: string[], credit: string])[] = [
  [["vmf1", "vmf3", "v3gr", "radiate", "trp"], ARCHIVE_CREDIT],
  [["pressure-levels"], "Weather model, if ERA5: ECMWF, Copernicus Climate Change Service."],
  [["suominet"], "GNSS delays and weather: SuomiNet, UCAR."],
  [["vgosdb"], "VLBI sessions: International VLBI Service for Geodesy and Astrometry."],
];
const BACKGROUND_CREDITS = {
  gpt2w: "Background: GPT2w, Böhm, Möller, Schindelegger, Pain and Weber (2015), TU Wien.",
  gpt3: "Background: GPT3, Landskron and Böhm (2018), TU Wien.",
} as Record<string, string>;

/** Options that name files, which `inputs` and `background` record better, or that do not bear on the result. */
const UNRECORDED = [
  "inputs",
  "stations",
  "met",
  "grid",
  "coefficients",
  "config",
  "output",
  "report",
  "rejected",
  "saveNormals",
  "force",
  "threads",
  "onWarning",
  "onProgress",
  "id",
  "release",
];

function recordedOptions(options: InputOptions): Record<string, unknown> {
  const entries = Object.entries(options).filter(([key]) => !UNRECORDED.includes(key));
  const tidy = (key: string, value: unknown): unknown => {
    if (key === "by") return (value as string[]).map((one) => basename(one));
    return ["only", "exclude", "column"].includes(key) ? [...(value as string[])].sort(compareText) : value;
  };
  return Object.fromEntries(
    entries.sort(([a], [b]) => compareText(a, b)).map(([key, value]) => [key, tidy(key, value)]),
  );
}

/** https://reproducible-builds.org/specs/source-date-epoch/ */
function creationTime(): string {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (epoch && !/^\d{1,11}$/.test(epoch)) {
    throw usageError(`SOURCE_DATE_EPOCH must be whole seconds since 1970, not "${epoch}"`);
  }
  return isoTime(1000 * (epoch ? Number(epoch) : Math.floor(Date.now() / 1000)));
}

function warnOfMixedProducts(records: readonly InputRecord[], run: Run): void {
  const products = [...new Set(records.flatMap((record) => record.product ?? []))].sort();
  if (products.length < 2) return;
  run.warn(
    `The delays are a mixture of ${products.join(" and ")} products, whose weather models differ. VMF3 is operational from 2008 on.`,
  );
}

export function accountsOf(
  options: InputOptions,
  loaded: Loaded,
  cells: readonly Cell[],
  backgroundModel: string,
  run: Run,
): Accounts {
  const { ledger, synthetic } = loaded;
  const records = loaded.records();
  warnOfMixedProducts(records, run);
  const spanOf = (some: readonly Cell[]): [string, string] => [
    isoTime(some.reduce((first, cell) => Math.min(first, cell.firstMs), Number.POSITIVE_INFINITY)),
    isoTime(some.reduce((last, cell) => Math.max(last, cell.lastMs), Number.NEGATIVE_INFINITY)),
  ];
  const [from, to] = spanOf(cells);
  const credits = CREDITS.filter(([formats]) => records.some(({ format }) => formats.includes(format))).map(
    ([, credit]) => credit,
  );
  return {
    rows: ledger.counts(),
    stationsWithoutCoordinates: ledger.stationsDropped("no-coordinates"),
    screening: { enabled: options.screening !== false, findings: ledger.findings },
    met: loaded.met,
    warnings: run.warnings,
    provenance: {
      toolVersion: toolVersion(),
      createdAt: creationTime(),
      synthetic,
      options: recordedOptions(options),
      timeSpan: { from, to },
      inputs: records,
      credits: [...credits, ...[BACKGROUND_CREDITS[backgroundModel] ?? []].flat()],
      stationSpans: Object.fromEntries(
        [...partition(cells, UNIT_OF.station)].map(([name, own]) => [name, spanOf(own)]),
      ),
    },
  };
}
