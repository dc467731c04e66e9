// A weather service's values: packed cells, its marks for a gap, its quality flags, and units that it does not state.

import { saturationPressureHpa } from "../../models/atmosphere/humidity.js";
import { quote } from "../../support/errors.js";
import { median } from "../../support/order-statistics.js";
import { numberIn, parseDecimal } from "../text/numbers.js";
import { fitsUnit } from "./columns/check-units.js";
import { spellingsOf, unitNamed } from "./columns/fields.js";
import { columnFlag, type Match } from "./columns/match.js";
import { toNative, type Unit } from "./columns/units.js";
import type { Layout } from "./layout.js";
import type { Service } from "./services/service.js";
import type { TableRow } from "./table-row.js";

/** How much better one unit of temperature must explain the relative humidity than the other. */
const CLEAR_LEAN_PCT = 1.5;

export class ServiceValues {
  /** How many values the service's own flags rejected. */
  rejected = 0;
  /** The error of each row's delay, if the service estimates delays. */
  readonly sigmasM: number[] = [];
  private readonly errorColumn: number;
  private readonly words: readonly string[];
  private readonly flagColumns = new Map<string, number>();

  constructor(
    private readonly service: Service,
    { head }: Layout,
  ) {
    this.words = head.words;
    this.errorColumn = head.words.findIndex((word) => service.delayError?.name.test(word));
  }

  readError(row: TableRow): void {
    const { delayError } = this.service;
    if (delayError && this.errorColumn >= 0)
      this.sigmasM.push(numberIn(row.text(this.errorColumn)) / delayError.sigmas);
  }

  read(row: TableRow, match: Match): number {
    const part = match.known?.part;
    const parts = part === undefined ? undefined : row.text(match.index).split(",").slice(part);
    const written = parts ? parseDecimal(parts[0] ?? "") : row.number(match);
    if (parts?.[0] && Number.isNaN(written) && !row.isGapWord(parts[0])) {
      throw row.error(
        `${quote(row.text(match.index))} in column ${quote(match.name)} is not a number with a quality code`,
      );
    }
    const value = row.value(match, written);
    if (Number.isNaN(value) || this.service.missing?.includes(written)) return Number.NaN;
    const flag = (suffix: string): string => (parts ? (parts[1] ?? "") : this.flagOf(row, match, suffix));
    if (!this.service.rejects?.(flag)) return value;
    this.rejected++;
    return Number.NaN;
  }

  private flagOf(row: TableRow, { name }: Match, suffix: string): string {
    const index = this.flagColumns.get(name + suffix) ?? this.words.indexOf(spellingsOf(name)[0].word + suffix);
    this.flagColumns.set(name + suffix, index);
    return index < 0 ? "" : row.text(index);
  }
}

/** Where a service writes one of several units without saying which, gives each match the one that the rows show. */
export function settleUnits({ matches, sample }: Layout): void {
  const all = [...matches.byField.values()];
  const open = all.filter(({ known, unitText }) => Array.isArray(known?.unit) && unitText === undefined);
  const valuesOf = ({ index }: Match): number[] => sample.map((row) => numberIn(row[index]));
  const unitsOf = ({ field, known }: Match): Unit[] =>
    [known?.unit ?? []].flat().flatMap((name) => unitNamed(field, name) ?? []);
  for (const match of open) {
    const present = valuesOf(match).filter((value) => !Number.isNaN(value));
    match.unit = unitsOf(match).find((unit) => fitsUnit(match.field, present, unit)) ?? match.unit;
  }

  // Celsius and Fahrenheit overlap, but only one makes temperature, dew point and humidity agree.
  const [temperature, dewpoint, humidity] = ["temperature", "dewpoint", "humidity"].map((key) =>
    all.find(({ field }) => field.key === key),
  );
  if (temperature && dewpoint && open.includes(dewpoint)) dewpoint.unit = temperature.unit;
  if (!temperature || !open.includes(temperature) || unitsOf(temperature)[1]?.name !== "F") return;
  const [celsius, fahrenheit] = unitsOf(temperature);
  const [airs, dews, humidities] = [temperature, dewpoint, humidity].map((match) => (match ? valuesOf(match) : []));
  const misfitPct = (unit: Unit): number => {
    const saturation = (value: number): number => saturationPressureHpa(toNative(value, unit));
    const misfits = airs.map((air, i) => Math.abs((100 * saturation(dews[i])) / saturation(air) - humidities[i]));
    return median(misfits.filter((misfit) => !Number.isNaN(misfit)));
  };
  const leanPct = misfitPct(celsius) - misfitPct(fahrenheit);
  if (leanPct > CLEAR_LEAN_PCT) temperature.unit = fahrenheit;
  if (dewpoint && open.includes(dewpoint)) dewpoint.unit = temperature.unit;
  if (
    !(Math.abs(leanPct) > CLEAR_LEAN_PCT) &&
    temperature.unit === celsius &&
    open.some(({ unit }) => unit.name === "inHg")
  ) {
    matches.problems.push(
      `the file does not say whether ${quote(temperature.name)} is in C or F: give ${columnFlag(temperature.field, temperature.name, "UNIT")}`,
    );
  }
}
