import { gainPct } from "../../fit/evaluate/validation.js";
import type { Year } from "../../fit/evaluate/years.js";
import type { Accounts } from "../../fit/results.js";
import {
  type BackgroundIdentity,
  describeBackground,
  type Metrics,
  type RowCounts,
} from "../../models/coefficients/file.js";
import { describeReason, FAULTS } from "../../observations/drop-reasons.js";
import type { Finding } from "../../observations/ledger.js";
import type { WeatherLink } from "../../observations/weather/join.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Cell, Section } from "../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, textColumn, textColumns } from "../tables/section.js";

const PERIODS_SHOWN = 3;
const NAMES_SHOWN = 6;

export function describeData({ rows, provenance }: Accounts, background: BackgroundIdentity): string {
  const [from, to] = [provenance.timeSpan.from, provenance.timeSpan.to].map((time) => time.slice(0, 10));
  const stations = count(Object.keys(provenance.stationSpans).length, "station");
  return `${count(rows.used, provenance.synthetic ? "SYNTHETIC row" : "row")} at ${stations}, ${from === to ? from : `${from} to ${to}`}, against ${describeBackground(background)}`;
}

export function inJson(key: string): string {
  return `--json, under ${key}`;
}

export const ERROR_COLUMNS = [...["mean |diff|", "RMS", "bias"].map(centimetreColumn), fixedColumn("correl.", 2)];
export const METRIC_COLUMNS = [...ERROR_COLUMNS, fixedColumn("gain %", 1)];

export function errorCells({ meanAbsoluteDifferenceM, rmsM, biasM, correlation }: Metrics): Cell[] {
  return [meanAbsoluteDifferenceM, rmsM, biasM, correlation];
}

export function metricCells(metrics: Metrics, before: Metrics): Cell[] {
  return [...errorCells(metrics), metrics === before ? null : gainPct(before, metrics)];
}

export function rowsSection(rows: RowCounts, unplaced: readonly string[] = []): Section {
  const whole = unplaced.length > NAMES_SHOWN ? ` All are in ${inJson("stationsWithoutCoordinates")}.` : "";
  return {
    title: `Rows: ${count(rows.read)} read, ${count(rows.used)} used`,
    columns: [countColumn("dropped"), ...textColumns("reason", "")],
    rows: Object.entries(rows.dropped).map(([reason, n]) => [n, reason, describeReason(reason)]),
    notes:
      unplaced.length > 0 ? [`Give positions with --stations for ${listSome(unplaced, NAMES_SHOWN)}.${whole}`] : [],
  };
}

export function describeServices(services: readonly string[]): string {
  return `Read as files of ${listSome([...new Set(services)], 20)}.`;
}

export function weatherSections(links: readonly WeatherLink[], wholeIn = inJson("met")): Section[] {
  const section = {
    title: "Weather sensors",
    columns: [
      ...textColumns("station", "sensor", "matched by"),
      fixedColumn("km away", 1),
      fixedColumn("m lower", 0),
      countColumn("rows"),
    ],
    rows: links.map((one) => [one.station, one.sensor, one.matchedBy, one.distanceKm, one.heightDifferenceM, one.rows]),
    wholeIn,
  };
  return links.length > 0 ? [section] : [];
}

export function cautionsOf({ warnings, notes = [] }: Accounts): string[] {
  return warnings.filter((warning) => !notes.includes(warning));
}

/** Warnings go to standard error, and a summary that is saved or scrolled must not hide that there were any. */
export function doubtSections(accounts: Accounts): Section[] {
  const [{ doubts }, warnings] = [accounts, cautionsOf(accounts)];
  if (warnings.length === 0) return [];
  return [
    {
      title: `Check before use: ${count(warnings.length, "warning")}, printed above and in ${inJson("warnings")}`,
      ...doubtTable(doubts),
    },
  ];
}

export function doubtTable(doubts: Accounts["doubts"]): Omit<Section, "title"> {
  return {
    columns: textColumns("doubt", "station", "what was seen", "rows"),
    rows: doubts.map(({ kind, station, detail, outcome }) => [
      kind,
      station ?? "",
      detail,
      outcome === "open" ? "in doubt" : (outcome ?? ""),
    ]),
    wholeIn: inJson("doubts"),
  };
}

export function yearSections({ years = [] }: { years?: readonly Year[] }): Section[] {
  const section = {
    title: "Each year against the others: the errors of the published values, in cm",
    columns: [
      textColumn("year"),
      ...["rows", "stations"].map(countColumn),
      ...["bias", "scatter"].map(centimetreColumn),
      fixedColumn("times theirs", 2),
      textColumn(),
    ],
    rows: years.map((one) => [
      one.year,
      one.rows,
      one.stations,
      one.biasM,
      one.scatterM,
      one.scatterRatio,
      one.isOdd ? "odd" : "",
    ]),
    wholeIn: inJson("years"),
  };
  return years.length > 0 ? [section] : [];
}

export function accountSections({ rows, stationsWithoutCoordinates, screening, met, provenance }: Accounts): Section[] {
  const faults = new Set<string>(FAULTS);
  const listed = rowsIn(screening.findings.filter(({ reason }) => faults.has(reason)));
  const hasNormals = provenance.inputs.some(({ format }) => format === "normals");
  const services = provenance.inputs.flatMap(({ service }) => service ?? []);
  return [
    ...(services.length > 0 ? [{ title: describeServices(services) }] : []),
    ...weatherSections(met),
    rowsSection(rows, stationsWithoutCoordinates),
    screeningSection(screening, hasNormals ? sumOf(FAULTS, (reason) => rows.dropped[reason] ?? 0) - listed : 0),
  ];
}

const rowsIn = (findings: readonly Finding[]): number => sumOf(findings, (one) => one.count);

/** `unlisted` counts the faulty rows of earlier runs that have no finding. */
export function screeningSection({ enabled, findings }: Accounts["screening"], unlisted = 0): Section {
  const silence = !enabled ? "Screening was off." : `Screening found no fault${unlisted > 0 ? " in this run" : ""}.`;
  return {
    title: findings.length > 0 ? "Screening found" : silence,
    notes: unlisted > 0 ? [`Earlier runs dropped ${count(unlisted, "row")} as faults that are not listed here.`] : [],
    columns: [...textColumns("station", "sensor", "fault", "from", "to"), countColumn("rows")],
    wholeIn: inJson("screening.findings"),
    rows: [...groupBy(findings, ({ station, sensor, reason }) => `${station} ${sensor} ${reason}`).values()]
      .sort((a, b) => rowsIn(b) - rowsIn(a))
      .flatMap((own) => {
        const longest = own.toSorted((a, b) => b.count - a.count).slice(0, PERIODS_SHOWN);
        const rest = own.filter((one) => !longest.includes(one));
        const [{ station, sensor, reason }] = own;
        const periods = own
          .filter((one) => longest.includes(one))
          .map((one) => [one.from.slice(0, 10), one.to.slice(0, 10), one.count]);
        if (rest.length > 0) periods.push([`${count(rest.length)} more`, "", rowsIn(rest)]);
        return periods.map((cells) => [station, sensor, reason, ...cells]);
      }),
  };
}
