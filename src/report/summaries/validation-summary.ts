import {
  gainPct,
  MEASURED_VAPOUR,
  type PooledMetrics,
  type ValidationMetrics,
  type WeatherCorrelations,
} from "../../fit/evaluate/validation.js";
import type { JudgedFile, ValidationResult } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import type { Metrics } from "../../models/coefficients/file.js";
import { median } from "../../support/order-statistics.js";
import { count } from "../../support/words.js";
import { fixed } from "../tables/numbers.js";
import { MAX_ROWS, renderSections } from "../tables/plain-text.js";
import type { Cell, Section } from "../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, textColumn, textColumns } from "../tables/section.js";
import {
  describeData,
  ERROR_COLUMNS,
  errorCells,
  inJson,
  METRIC_COLUMNS,
  metricCells,
  openingSections,
} from "./accounts.js";
import { adviceSections } from "./advice.js";
import { FIRST_ROWS, tallyNotes } from "./groups.js";
import { groupVerdictSections, verdictSections } from "./verdict.js";

/** A station has few rows below the first number, and below a share of the usual station's up to the last. */
const FEW_ROWS = { always: 3, ofUsual: 0.5, atMost: 30 };
const MAX_GROUPS_SHOWN = 12;
const COVERAGE_COLUMN = fixedColumn("coverage %", 1, 100);
const VALIDATION_COLUMNS = [...METRIC_COLUMNS, COVERAGE_COLUMN];
const APPROACH_COLUMNS = [textColumn("approach"), ...VALIDATION_COLUMNS];

export function describeValidation(result: ValidationResult): string {
  const { id, version, synthetic } = result.coefficients;
  const stamp = [id, version].filter(Boolean).join(" ");
  const [file] = result.coefficientFiles ?? [];
  const names = new Set([file?.sha256 ? file.name : "", stamp].filter(Boolean));
  const name = [...names].join(", the release ") || "the coefficients";
  return `Validation of ${name}${synthetic ? " (fitted to SYNTHETIC data)" : ""} on ${describeData(result, result.background)}`;
}

/** What to check comes first, as in a fit's summary. Groups and stations are shown for the model that serves. */
export function validationSummary(result: ValidationResult): string {
  const serving = servingModelOf(result);
  return renderSections([
    ...openingSections(describeValidation(result), result),
    pooledSection(result),
    ...groupErrorSections(result, AVERAGES.slice(0, 1), ["background", serving]),
    ...(Object.keys(result.stations).length > 1 ? [briefStationSection(result, serving)] : []),
    ...servedSections(result),
    ...briefGroupVerdictSections(result, serving),
    ...verdictSections(result),
    ...adviceSections(result),
  ]);
}

/** The model that served most rows, or else the one that gains most. */
function servingModelOf({ approaches, served, gainPct: gains }: ValidationResult): string {
  const models = Object.keys(approaches).filter((name) => name !== "background" && name !== MEASURED_VAPOUR.name);
  const serving = served?.models.find(({ model, source }) => source === "fit" && models.includes(model));
  return serving?.model ?? models.sort((a, b) => (gains[b] ?? 0) - (gains[a] ?? 0))[0];
}

function briefGroupVerdictSections(result: ValidationResult, model: string): Section[] {
  const comparisons = (result.comparisons ?? []).filter((one) => one.model === model && one.group !== null);
  const overPublished = comparisons.filter(({ against }) => against === PUBLISHED);
  return groupVerdictSections({ ...result, comparisons }).map((section) =>
    overPublished.length > MAX_ROWS
      ? { ...section, rowsShown: FIRST_ROWS, notes: [...tallyNotes(overPublished), ...(section.notes ?? [])] }
      : section,
  );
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

function pooledSection({ approaches }: ValidationResult, ...notes: string[]): Section {
  return {
    title: "Errors of all rows pooled, in cm, and the gain over the background",
    columns: APPROACH_COLUMNS,
    rows: Object.entries(approaches).map(([name, metrics]) => [
      name,
      ...validationCells(metrics, approaches.background),
    ]),
    notes: [
      Object.values(approaches).every((one) => one.coverage95 === null)
        ? "The coefficients have no error model, so there is no coverage."
        : "Coverage is the share of rows inside the 95 % interval of their prediction.",
      ...notes,
    ],
  };
}

export function errorSections(result: ValidationResult): Section[] {
  const { approaches, correlations, groups = {} } = result;
  const pooled = pooledSection(result, describeCorrelations(correlations));
  const [{ of }, sites] = [AVERAGES[1], approaches.background.perSite?.sites ?? 1];
  const averaged = {
    title: `The same at each of ${count(sites, "site")}, and then averaged`,
    columns: APPROACH_COLUMNS,
    rows: Object.entries(approaches).map(([name, metrics]) => [
      name,
      ...validationCells(of(metrics), of(approaches.background)),
    ]),
    notes: [describeCorrelations(correlations.perSite ?? correlations)],
  };
  const hasNetworks = Object.values(groups).some((own) => Number(own.approaches.background.perSite?.sites) > 1);
  const inGroups = groupErrorSections(result, hasNetworks ? AVERAGES : AVERAGES.slice(0, 1), Object.keys(approaches));
  return [pooled, ...(sites > 1 ? [averaged] : []), ...inGroups];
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

function groupErrorSections(
  { groups }: ValidationResult,
  averages: typeof AVERAGES,
  shown: readonly string[],
): Section[] {
  if (!groups) return [];
  return averages.map(({ name: average, of }) => ({
    title: `Errors in each group, in cm, ${average}`,
    columns: [...textColumns("group", "approach"), ...METRIC_COLUMNS],
    rows: Object.entries(groups).flatMap(([group, { approaches }]) =>
      Object.entries(approaches)
        .filter(([name]) => shown.includes(name))
        .map(([name, metrics], i) => [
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

/** The stations that gain least, which is where a faulty one shows. */
function briefStationSection({ stations }: ValidationResult, model: string): Section {
  const gainAt = (own: ValidationResult["stations"][string]): number => gainPct(own.background, own[model]) ?? 0;
  const usualRows = median(Object.values(stations).map(({ background }) => background.n));
  const isThin = ({ background }: ValidationResult["stations"][string]): number =>
    Number(background.n < Math.max(FEW_ROWS.always, Math.min(FEW_ROWS.atMost, FEW_ROWS.ofUsual * usualRows)));
  return {
    title: `Errors of ${model} at each station, in cm, the least gain first`,
    notes: Object.values(stations).some(isThin)
      ? ["Stations with few rows come last, since their gain is mostly chance."]
      : [],
    columns: [textColumn("station"), countColumn("rows"), ...VALIDATION_COLUMNS],
    rows: Object.entries(stations)
      .sort(([, a], [, b]) => isThin(a) - isThin(b) || gainAt(a) - gainAt(b))
      .map(([station, { background, [model]: own }]) => [station, own.n, ...validationCells(own, background)]),
    wholeIn: inJson("stations"),
    rowsShown: FIRST_ROWS,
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
