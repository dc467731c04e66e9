import { inRange, PHYSICAL_RANGES } from "../../../models/atmosphere/physical-ranges.js";
import type { Batch } from "../../../observations/table.js";
import { groupBy } from "../../../support/collections.js";
import { quote } from "../../../support/errors.js";
import { median } from "../../../support/order-statistics.js";
import { ForeignFile, OtherQuantities } from "../../files/file-errors.js";
import type { Source } from "../../files/source.js";
import type { Reading } from "../../format.js";
import { isAllNines, numberIn } from "../../text/numbers.js";
import { type Field, VALUE_FIELDS } from "./fields.js";
import { columnFlag, indicesOf, type Match, type Matches, matchOf, ownMatches, valueMatches } from "./match.js";
import { isSpare } from "./match-columns.js";
import { clearGapMarks } from "./own-columns.js";
import { LOW_AT_SEA_LEVEL_HPA } from "./pressure-kind.js";
import { toNative, type Unit } from "./units.js";

/** A whole column below this is in a larger unit than it claims: no air is that dry. */
const MIN_MAXIMUM: Record<string, number> = { zwd: 0.0007, pwv: 0.1, humidity: 1.2 };
/** A total delay changes by less than this factor at one place, and a wet delay by more. */
const STEADY = 1.25;
/** Few other quantities have values like a pressure or a temperature in these. */
const TELLING_UNITS = ["hPa", "Pa", "K"];
const SAMPLE_SIZE = 2000;
export const MOST_NAMES_SHOWN = 30;

/** At a dry site these scatter to below zero, but not in most of so many rows. */
const SCATTERS_BELOW_ZERO = { keys: ["zwd", "pwv"], fewestRows: 5 };
export const NEGATIVE =
  "is negative in most rows, which no unit mends. It looks like a correction to an a-priori value";

export function isMostlyNegative({ key }: Field, sample: readonly number[]): boolean {
  return SCATTERS_BELOW_ZERO.keys.includes(key) && 2 * sample.filter((value) => value < 0).length > sample.length;
}

export function fitsUnit(field: Field, sample: readonly number[], unit: Unit): boolean {
  if (sample.length >= SCATTERS_BELOW_ZERO.fewestRows && isMostlyNegative(field, sample)) return false;
  const { range } = field;
  let fitting = 0;
  let largest = Number.NEGATIVE_INFINITY;
  for (const value of sample) {
    const native = toNative(value, unit);
    if (range && !inRange(native, range)) continue;
    fitting++;
    largest = Math.max(largest, Math.abs(native));
  }
  const dead = sample.every((value) => value === 0);
  const tooSmall = !dead && largest < (MIN_MAXIMUM[field.key] ?? 0);
  return 2 * fitting >= sample.length && !tooSmall;
}

/** A number such as -999 marks a gap only where it cannot be a real value. */
export function isGapMark({ range }: Field, written: number, native: number): boolean {
  return range !== undefined && !inRange(native, range) && Math.abs(written) >= 99 && isAllNines(written);
}

/** Some of the values that are present, from all over the column. */
export function sampleOf(values: Float64Array): number[] {
  const step = Math.ceil(values.length / SAMPLE_SIZE) | 1;
  const sample: number[] = [];
  for (let i = 0; i < values.length; i += Number.isNaN(values[i]) ? 1 : step) {
    if (!Number.isNaN(values[i])) sample.push(values[i]);
  }
  return sample;
}

interface Problem {
  text: string;
  /** The flag that mends it, if only one can. */
  flag?: string | undefined;
}

/** Whether the values hardly change at most of the stations. Those may stand at any height. */
function isSteady(values: Float64Array, stationIndex: Int32Array | undefined): boolean {
  const step = Math.ceil(values.length / SAMPLE_SIZE) | 1;
  const rows = Array.from({ length: Math.ceil(values.length / step) }, (_, i) => i * step).filter(
    (row) => values[row] > 0,
  );
  const steady = [...groupBy(rows, (row) => stationIndex?.[row]).values()].map((own) => {
    const sorted = own.map((row) => values[row]).sort((a, b) => a - b);
    return sorted[Math.floor(0.9 * sorted.length)] < STEADY * sorted[Math.floor(0.1 * sorted.length)];
  });
  return 2 * steady.filter(Boolean).length > steady.length;
}

/** The unit in which a column that is called a wet delay is a total one. */
function unitAsTotal({ field }: Match, sample: readonly number[], matches: Matches): Unit | undefined {
  const total = VALUE_FIELDS.find(({ key }) => key === "ztd");
  if (!total || field.key !== "zwd" || matchOf(matches, "ztd")) return undefined;
  // A total in centimetres reads like a wet delay in millimetres, which is far more usual.
  return total.units.find((unit) => unit.name !== "cm" && fitsUnit(total, sample, unit));
}

/** The one impossible number that fills most of a column whose other values are sound. `sorted` is as written. */
function repeatedMark({ field, unit }: Match, sorted: readonly number[]): number | undefined {
  const middle = sorted[sorted.length >> 1];
  const others = sorted.filter((value) => value !== middle);
  const isPossible = (value: number): boolean => !field.range || inRange(toNative(value, unit), field.range);
  const isMark = sorted.length - others.length > 1 && !isPossible(middle) && others.every(isPossible);
  return isMark && others.length > 0 && fitsUnit(field, others, unit) ? Number(middle.toPrecision(10)) : undefined;
}

function adviceOnCorrection({ field, ref }: Match, matches: Matches): string {
  const key = `${field.key}-correction`;
  if (field.key !== "zwd" || matchOf(matches, key)) return "Give the sum of the two";
  return `If a column holds the a-priori wet delay, give --column zwd=NAME ${columnFlag({ key }, ref)}; otherwise export the whole delay`;
}

/** Judges a column as a whole; single wild values are for screening. Suggests a unit, but never applies one. */
function unitProblem(
  match: Match,
  values: Float64Array,
  matches: Matches,
  stationIndex?: Int32Array,
): Problem | undefined {
  const { field, name, ref, unit } = match;
  const sample = sampleOf(values).map((value) => (value - unit.offset) / unit.scale);
  if (sample.length === 0 || fitsUnit(field, sample, unit)) return undefined;
  const typical = Number(sample.sort((a, b) => a - b)[sample.length >> 1].toPrecision(4));
  const cause = `${quote(name)} is about ${typical}, implausible as ${field.key} in ${unit.name}`;
  const mark = repeatedMark(match, sample);
  if (mark !== undefined)
    return { text: `${cause}; if ${mark} marks a gap, give --missing ${mark}`, flag: `--missing ${mark}` };
  if (isMostlyNegative(field, sample))
    return { text: `${quote(name)} ${NEGATIVE}. ${adviceOnCorrection(match, matches)}` };
  // In pascals the air's pressure would pass for the vapour's, but not where its unit is stated.
  if (
    field.key === "vapour-pressure" &&
    match.unitText &&
    inRange(toNative(typical, unit), PHYSICAL_RANGES.pressureHpa)
  ) {
    const flag = columnFlag(field, "-");
    return { text: `${cause}, and fits the air's pressure; name another column, or leave it out with ${flag}`, flag };
  }
  const asTotal = unitAsTotal(match, sample, matches);
  if (asTotal && isSteady(values, stationIndex)) {
    const flag = columnFlag({ key: "ztd" }, ref, asTotal === unit ? undefined : asTotal.name);
    return {
      text: `${cause}, and fits a total delay; if it is one, give ${match.chosen ? "instead " : ""}${flag}`,
      flag,
    };
  }
  // Whole numbers may be tenths, which some services write. Then only the file's source can say what they are.
  const whole = sample.every((value) => Math.abs(value - Math.round(value)) < 1e-6);
  const fitting = field.units.filter(
    (other) => (whole || !other.name.startsWith("0.1")) && fitsUnit(field, sample, other),
  );
  const isOpen = fitting.length > 1 && fitting.some((other) => other.name.startsWith("0.1"));
  const flags = fitting.slice(0, 2).map((other) => columnFlag(field, ref, other.name));
  let remedy = `give its unit: ${flags.join(" or ")}`;
  if (isOpen)
    remedy = `find out whether its unit is ${fitting.map((other) => other.name).join(" or ")}, and give it with ${columnFlag(field, ref, "UNIT")}`;
  if (fitting.length === 0)
    remedy = `give its unit with a factor, name another column, or leave it out with --column ${field.key}=-`;
  return { text: `${cause}; ${remedy}`, flag: flags.length === 1 ? flags[0] : undefined };
}

/** What the first rows already show of the units, so that one refusal can give every flag. */
export function unitProblemsIn(sample: readonly (readonly string[])[], matches: Matches): Problem[] {
  return valueMatches(matches).flatMap((match) => {
    const values = Float64Array.from(sample, (row) => toNative(numberIn(row[match.index]), match.unit));
    const isJudged = !match.field.own && !match.known && !isSpare(matches, match.field);
    const present = values.filter((value) => !isGapMark(match.field, value, value));
    return (isJudged && unitProblem(match, present, matches)) || [];
  });
}

/** FIELD=REF:UNIT, where a column's values fit the field in one telling unit. UNIT stays where they leave it open, and #N for a pressure that may be at sea level. */
export function flagByValues(key: string, ref: string, cells: readonly string[]): string | undefined {
  const field = VALUE_FIELDS.find((one) => one.key === key);
  const values = cells.map(numberIn).filter((value) => !Number.isNaN(value));
  const units = field && values.length > 0 ? field.units.filter((unit) => fitsUnit(field, values, unit)) : [];
  const telling = units.filter(({ name }) => TELLING_UNITS.includes(name));
  if (telling.length !== 1) return undefined;
  if (key === "pressure" && toNative(median(values), telling[0]) >= LOW_AT_SEA_LEVEL_HPA.hardlyEver) return `${key}=#N`;
  // A mountain's pressure in hPa looks like a lowland's in mmHg.
  return `${key}=${ref}:${units.some(({ name }) => name === "mmHg") ? "UNIT" : telling[0].name}`;
}

function hasAny({ byField }: Pick<Matches, "byField">, keys: readonly string[]): boolean {
  return VALUE_FIELDS.some((field) => keys.includes(field.key) && byField.has(field));
}

const WEATHER_NEEDS = [["temperature"], ["vapour-pressure", "humidity", "dewpoint"], ["pressure"]];

export function unusedNames({ byField }: Pick<Matches, "byField">, names: readonly string[]): string[] {
  const used = [...byField.values()];
  const parts = used.flatMap((match) => indicesOf(match).slice(1));
  return names.filter((name, index) => name !== "" && !parts.includes(index) && !used.some((one) => one.name === name));
}

/** Which of the values that a fit needs have no column, and which columns are left to choose from. */
function columnAdvice({ byField, unmatched }: Matches, names: readonly string[]): string[] {
  const has = (...keys: string[]): boolean => hasAny({ byField }, keys);
  const lacking = [
    !has("zwd", "ztd", "pwv") && "--column zwd=NAME[:UNIT] (or ztd=, pwv=)",
    !has("temperature") && "--column temperature=NAME[:UNIT]",
    !has("vapour-pressure", "humidity", "dewpoint") && "--column vapour-pressure=NAME[:UNIT] (or humidity=, dewpoint=)",
    has("ztd") && !has("zwd", "pressure") && "--column pressure=NAME[:UNIT]",
  ].filter(Boolean);
  const unused = unusedNames({ byField }, names).slice(0, MOST_NAMES_SHOWN);
  return [
    ...unmatched.map(({ field, text }) => `--column ${field}=${text} names no column here`),
    ...(lacking.length > 0 && unused.length > 0
      ? [`if it has them, name what is lacking with ${lacking.join(" and ")}`]
      : []),
    ...(unused.length > 0 ? [`columns not recognised: ${unused.map(quote).join(", ")}`] : []),
  ];
}

interface Place {
  line?: number | undefined;
  /** Flags to end a refusal with. */
  wayIn?: string | undefined;
}

/** Stops with every flag that the file needs, in one message. */
export function refuseProblems(
  source: Source,
  problems: readonly string[],
  matches: Matches,
  names: readonly string[],
  { line, wayIn, noValuesIn, isForeign }: Place & { noValuesIn?: "column" | "variable" | false; isForeign?: boolean },
): void {
  const all = noValuesIn ? [...problems, `no ${noValuesIn} holds a delay or weather`, ...matches.warnings] : problems;
  if (all.length === 0) return;
  const items = [...all, ...columnAdvice(matches, names)].map((item) => `\n  - ${item}`);
  const error = source.error(
    `the columns need ${matches.option} flags:${items.join("")}${wayIn ? `\n${wayIn}` : ""}`,
    line,
  );
  if (isForeign) throw new ForeignFile(error.message);
  throw noValuesIn ? new OtherQuantities(error.message) : error;
}

/** Checks the units of what was read. Returns what tables and NetCDF files alike have to report, and the columns kept. */
export function reviewColumns(
  source: Source,
  matches: Matches,
  names: readonly string[],
  { columns, stationIndex }: Pick<Batch, "columns" | "stationIndex">,
  { line, wayIn }: Place = {},
): { review: Omit<Reading, "format">; kept: Match[] } {
  const found = [...matches.byField.values()];
  const faults = found.flatMap((match) => {
    const values = match.field.column && columns[match.field.column];
    const problem = values && !match.field.own && unitProblem(match, values, matches, stationIndex);
    return problem ? [{ ...problem, match, values }] : [];
  });
  const hasOthers = found.filter(({ field }) => field.column).length > faults.length;
  const aside = faults.filter(({ match }) => isSpare(matches, match.field) || (match.isGuess && hasOthers));
  // A run that must stop anyway gives the flags for the guesses too.
  const problems = aside.length === faults.length ? [] : faults.filter(({ match }) => !isSpare(matches, match.field));
  const flags = problems.every(({ flag }) => flag)
    ? `If that is so, add: ${problems.map(({ flag }) => flag).join(" ")}`
    : wayIn;
  const endsInFlags = problems.length === 1 && columnAdvice(matches, names).length === 0;
  refuseProblems(
    source,
    problems.map(({ text }) => text),
    matches,
    names,
    { line, wayIn: endsInFlags ? undefined : flags },
  );
  for (const { values } of aside) values.fill(Number.NaN);
  const kept = found.filter((match) => !aside.some((fault) => fault.match === match));
  const remarks = aside
    .filter(({ match }) => !isSpare(matches, match.field))
    .map(({ text }): string => `a column is left unread: ${text}`);
  for (const match of ownMatches(matches, "extra")) {
    const values = match.field.column && columns[match.field.column];
    const remark = values && clearGapMarks(values, match);
    if (remark) remarks.push(remark);
  }
  const advice = columnAdvice(matches, names);
  const review = {
    warnings: [...matches.warnings, ...remarks].map((warning) => `${source.name}: ${warning}`),
    chosenFields: found.filter((match) => match.chosen).map((match) => match.field.key),
    unmatchedFields: matches.unmatched.map(({ field }) => field),
    ...(unusedNames(matches, names).length > 0 && {
      unrecognised: { mayBeWeather: !WEATHER_NEEDS.every((keys) => hasAny(matches, keys)) },
    }),
    ...(advice.length > 0 && { hint: `In ${source.name}, ${advice.join("; ")}.` }),
  };
  return { review, kept };
}
