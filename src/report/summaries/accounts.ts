import { gainPct } from "../../fit/evaluate/validation.js";
import type { Year } from "../../fit/evaluate/years.js";
import type { Accounts } from "../../fit/results.js";
import {
  type BackgroundIdentity,
  describeBackground,
  type Metrics,
  type RowCounts,
} from "../../models/coefficients/file.js";
import { describeDoubts } from "../../observations/doubts/doubt.js";
import { describeReason, FAULTS } from "../../observations/drop-reasons.js";
import type { Finding } from "../../observations/ledger.js";
import { isCarried, isCurrent } from "../../observations/normals/carried.js";
import type { WeatherLink } from "../../observations/weather/join.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Cell, Section } from "../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, textColumn, textColumns } from "../tables/section.js";

const PERIODS_SHOWN = 3;
const NAMES_SHOWN = 6;
const FINDINGS_SHOWN = 5;
const SENSORS_NAMED = 3;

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
  const doubts = accounts.doubts.filter(isCurrent);
  const warnings = cautionsOf(accounts).length - describeDoubts(accounts.doubts).length + describeDoubts(doubts).length;
  if (warnings <= 0) return [];
  return [
    {
      title: `Check before use: ${count(warnings, "warning")}, printed above and in ${inJson("warnings")}`,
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

export function accountSections(accounts: Accounts): Section[] {
  return [...inputSections(accounts), screeningSection(accounts.screening, unlistedNotes(accounts))];
}

/** For the terminal: this run's findings while they are few, and only a count of what normals carry. */
export function briefAccountSections(accounts: Accounts): Section[] {
  const { enabled, findings } = accounts.screening;
  const own = findings.filter((finding) => !isCarried(finding));
  const screening = screeningSection({ enabled, findings: own }, [
    ...carriedNotes(accounts),
    ...unlistedNotes(accounts),
  ]);
  const isLong = Number(screening.rows?.length) > FINDINGS_SHOWN;
  return [...inputSections(accounts), isLong ? { title: describeFindings(own), notes: screening.notes } : screening];
}

function carriedNotes({ screening, doubts }: Accounts): string[] {
  const [faults, past] = [screening.findings.filter(isCarried), doubts.filter((doubt) => !isCurrent(doubt))];
  const carried = [faults.length > 0 && count(faults.length, "fault"), past.length > 0 && count(past.length, "doubt")];
  return carried.some(Boolean) ? [`The normals carry ${carried.filter(Boolean).join(" and ")} of earlier runs.`] : [];
}

/** The sensor that lost most rows comes first. */
function describeFindings(findings: readonly Finding[]): string {
  const sensors = [...groupBy(findings, ({ station, sensor }) => `${sensor} at ${station}`)]
    .sort(([, a], [, b]) => rowsIn(b) - rowsIn(a))
    .map(([name]) => name);
  return `Screening found ${count(findings.length, "fault")}: ${listSome(sensors, SENSORS_NAMED)}.`;
}

function inputSections({ rows, stationsWithoutCoordinates, met, provenance }: Accounts): Section[] {
  const services = provenance.inputs.flatMap(({ service }) => service ?? []);
  return [
    ...(services.length > 0 ? [{ title: describeServices(services) }] : []),
    ...weatherSections(met),
    rowsSection(rows, stationsWithoutCoordinates),
  ];
}

/** Normals of earlier releases count their faulty rows, but have no findings. */
function unlistedNotes({ rows, screening, provenance }: Accounts): string[] {
  if (!provenance.inputs.some(({ format }) => format === "normals")) return [];
  const faults = new Set<string>(FAULTS);
  const listed = rowsIn(screening.findings.filter(({ reason }) => faults.has(reason)));
  const unlisted = sumOf(FAULTS, (reason) => rows.dropped[reason] ?? 0) - listed;
  return unlisted > 0 ? [`Earlier runs dropped ${count(unlisted, "row")} as faults that are not listed here.`] : [];
}

/** How a summary opens: its subject, where the rest is, and all that the user should check. */
export function openingSections(title: string, result: Accounts & { years?: readonly Year[] }): Section[] {
  return [
    { title, notes: ["--report FILE and --json have the rest: every model, group, year and fault."] },
    ...briefAccountSections(result),
    ...doubtSections(result),
    ...(result.years?.some(({ isOdd }) => isOdd) ? yearSections(result) : []),
  ];
}

const rowsIn = (findings: readonly Finding[]): number => sumOf(findings, (one) => one.count);

/** `earlier` tells of the faults of earlier runs that are not among the findings. */
export function screeningSection({ enabled, findings }: Accounts["screening"], earlier: string[] = []): Section {
  const silence = enabled
    ? `Screening found no fault${earlier.length > 0 ? " in this run" : ""}.`
    : "Screening was off.";
  return {
    title: findings.length > 0 ? "Screening found" : silence,
    notes: earlier,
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
