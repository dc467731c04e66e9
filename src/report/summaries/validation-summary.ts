import {
  gainPct,
  MEASURED_VAPOUR,
  type PooledMetrics,
  type ValidationMetrics,
  type WeatherCorrelations,
} from "../../fit/evaluate/validation.js";
import type { JudgedFile, ValidationResult } from "../../fit/results.js";
import type { Metrics } from "../../models/coefficients/file.js";
import { median } from "../../support/order-statistics.js";
import { count } from "../../support/words.js";
import { fixed } from "../tables/numbers.js";
import { renderSections } from "../tables/plain-text.js";
import type { Cell, Section } from "../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, textColumn, textColumns } from "../tables/section.js";
import {
  accountSections,
  describeData,
  doubtSections,
  ERROR_COLUMNS,
  errorCells,
  inJson,
  METRIC_COLUMNS,
  metricCells,
  yearSections,
} from "./accounts.js";
import { adviceSections } from "./advice.js";
import { groupVerdictSections, verdictSections } from "./verdict.js";

/** A station has few rows below the first number, and below a share of the usual station's up to the last. */
const FEW_ROWS = { always: 3, ofUsual: 0.5, atMost: 30 };
const MAX_GROUPS_SHOWN = 12;
const COVERAGE_COLUMN = fixedColumn("coverage %", 1, 100);
const VALIDATION_COLUMNS = [...METRIC_COLUMNS, COVERAGE_COLUMN];

export function describeValidation(result: ValidationResult): string {
  const { id, version, synthetic } = result.coefficients;
  const stamp = [id, version].filter(Boolean).join(" ");
  const [file] = result.coefficientFiles ?? [];
  const names = new Set([file?.sha256 ? file.name : "", stamp].filter(Boolean));
  const name = [...names].join(", the release ") || "the coefficients";
  return `Validation of ${name}${synthetic ? " (fitted to SYNTHETIC data)" : ""} on ${describeData(result, result.background)}`;
}

export function validationSummary(result: ValidationResult): string {
  return renderSections([
    { title: describeValidation(result) },
    ...errorSections(result),
    ...servedSections(result),
    ...verdictSections(result),
    ...doubtSections(result),
    ...groupVerdictSections(result),
    errorModelSection(result),
    ...(Object.keys(result.stations).length > 1 ? [briefStationSection(result)] : []),
    ...yearSections(result),
    ...accountSections(result),
    ...(result.coefficientFiles ? [judgedFilesSection(result.coefficientFiles)] : []),
    ...adviceSections(result),
  ]);
}

export function judgedFilesSection(files: readonly JudgedFile[]): Section {
  return {
    title: "The coefficients that were judged, with their SHA-256",
    notes: files.map(({ name, sha256 }) => `${name}: ${sha256 ?? "none, since they came as an object"}`),
  };
}

/** The two ways to sum up a network. The poster of Landskron et al. (2016) has the second. */
export const AVERAGES = [
  { name: "pooled", of: (metrics: PooledMetrics): ValidationMetrics => metrics },
  { name: "mean over sites", of: (metrics: PooledMetrics): ValidationMetrics => metrics.perSite ?? metrics },
];

function validationCells(metrics: ValidationMetrics, background: Metrics): Cell[] {
  return [...metricCells(metrics, background), metrics.coverage95];
}

function describeCorrelations({ temperature, vapourPressure }: WeatherCorrelations): string {
  return `Correlation of the wet delay with T: ${fixed(temperature, 2)}; with e: ${fixed(vapourPressure, 2)}.`;
}

export function errorSections(result: ValidationResult): Section[] {
  const { approaches, correlations } = result;
  const columns = [textColumn("approach"), ...VALIDATION_COLUMNS];
  const pooled = {
    title: "Errors of all rows pooled, in cm, and the gain over the background",
    columns,
    rows: Object.entries(approaches).map(([name, metrics]) => [
      name,
      ...validationCells(metrics, approaches.background),
    ]),
    notes: [
      Object.values(approaches).every((one) => one.coverage95 === null)
        ? "The coefficients have no error model, so there is no coverage."
        : "Coverage is the share of rows inside the 95 % interval of their prediction.",
      describeCorrelations(correlations),
    ],
  };
  const [{ of }, sites] = [AVERAGES[1], approaches.background.perSite?.sites ?? 1];
  const averaged = {
    title: `The same at each of ${count(sites, "site")}, and then averaged`,
    columns,
    rows: Object.entries(approaches).map(([name, metrics]) => [
      name,
      ...validationCells(of(metrics), of(approaches.background)),
    ]),
    notes: [describeCorrelations(correlations.perSite ?? correlations)],
  };
  return [pooled, ...(sites > 1 ? [averaged] : []), ...groupErrorSections(result)];
}

/** The first file as a prediction uses it. Without a verdict, its rivals stand here too. */
export function servedSections({
  served,
  rivals = {},
  recommendation,
  coefficientFiles = [],
  rows,
}: ValidationResult): Section[] {
  if (!served) return [];
  const errors: [string, Metrics & Partial<ValidationMetrics>][] = [
    [coefficientFiles[0]?.name ?? "the coefficients", served],
    ...(recommendation?.lacks ? Object.entries(rivals) : []),
  ];
  const shares = served.models.map(({ model, source, rows }) => {
    const name = source === "published" ? `the published values of ${model}` : model;
    return `${count(rows)} by ${name}`;
  });
  return [
    {
      title: `Errors as served, on all ${count(served.n, "row")} with a reference, in cm`,
      columns: [textColumn(), ...ERROR_COLUMNS, COVERAGE_COLUMN],
      rows: errors.map(([name, metrics]) => [name, ...errorCells(metrics), metrics.coverage95]),
      notes: [
        `Rows served: ${shares.join(", ")}.`,
        ...(served.n === rows.used
          ? []
          : [`The tables of single models have only the ${count(rows.used, "row")} that all of them can use.`]),
      ],
    },
  ];
}

function groupErrorSections({ groups }: ValidationResult): Section[] {
  if (!groups) return [];
  const hasNetworks = Object.values(groups).some(({ approaches }) => Number(approaches.background.perSite?.sites) > 1);
  return (hasNetworks ? AVERAGES : AVERAGES.slice(0, 1)).map(({ name: average, of }) => ({
    title: `Errors in each group, in cm, ${average}`,
    columns: [...textColumns("group", "approach"), ...METRIC_COLUMNS],
    rows: Object.entries(groups).flatMap(([group, { approaches }]) =>
      Object.entries(approaches).map(([name, metrics], i) => [
        i === 0 ? group : "",
        name,
        ...metricCells(of(metrics), of(approaches.background)),
      ]),
    ),
    wholeIn: Object.keys(groups).length > MAX_GROUPS_SHOWN ? inJson("groups") : undefined,
  }));
}

export function errorModelSection({ approaches }: ValidationResult): Section {
  return {
    title: "The error model that fits these differences: sigma = constant + slope * delay",
    columns: [textColumn("approach"), centimetreColumn("constant cm"), fixedColumn("slope", 3)],
    rows: Object.entries(approaches).map(([name, { errorModel }]) => [name, errorModel.constantM, errorModel.slope]),
  };
}

/** One line a station, for the model that is best over all. */
function briefStationSection({ approaches, stations, gainPct: gains }: ValidationResult): Section {
  const models = Object.keys(approaches).filter((name) => name !== "background" && name !== MEASURED_VAPOUR.name);
  const [best] = models.sort((a, b) => (gains[b] ?? 0) - (gains[a] ?? 0));
  const gainAt = (own: ValidationResult["stations"][string]): number => gainPct(own.background, own[best]) ?? 0;
  const usualRows = median(Object.values(stations).map(({ background }) => background.n));
  const isThin = ({ background }: ValidationResult["stations"][string]): number =>
    Number(background.n < Math.max(FEW_ROWS.always, Math.min(FEW_ROWS.atMost, FEW_ROWS.ofUsual * usualRows)));
  return {
    title: `Errors of ${best} at each station, in cm, the least gain first`,
    notes: Object.values(stations).some(isThin)
      ? ["Stations with few rows come last, since their gain is mostly chance."]
      : [],
    columns: [textColumn("station"), countColumn("rows"), ...VALIDATION_COLUMNS],
    rows: Object.entries(stations)
      .sort(([, a], [, b]) => isThin(a) - isThin(b) || gainAt(a) - gainAt(b))
      .map(([station, { background, [best]: own }]) => [station, own.n, ...validationCells(own, background)]),
    wholeIn: inJson("stations"),
  };
}

export function stationSection({ stations, correlations }: ValidationResult): Section {
  const rows = Object.entries(stations).flatMap(([station, approaches]) => {
    const { temperature, vapourPressure } = correlations.stations[station];
    return Object.entries(approaches).map(([name, metrics], i) => {
      const once = (...cells: Cell[]): Cell[] => cells.map((cell) => (i === 0 ? cell : ""));
      return [
        ...once(station, metrics.n),
        name,
        ...validationCells(metrics, approaches.background),
        ...once(temperature, vapourPressure),
      ];
    });
  });
  return {
    title: "Errors at each station, in cm",
    columns: [
      textColumn("station"),
      countColumn("rows"),
      textColumn("approach"),
      ...VALIDATION_COLUMNS,
      fixedColumn("with T", 2),
      fixedColumn("with e", 2),
    ],
    rows,
  };
}
