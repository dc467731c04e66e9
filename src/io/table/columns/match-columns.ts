import { inRange } from "../../../models/atmosphere/physical-ranges.js";
import { quote } from "../../../support/errors.js";
import { isAllNines, numberIn } from "../../text/numbers.js";
import type { Service } from "../services/service.js";
import { partsOf } from "./angles.js";
import { chosenClaim, knownChoice, serviceClaim, timeClaim, unitNames, usualClaim } from "./claims.js";
import { type Candidate, type Claim, type Column, RANK, refOf, spelledColumns } from "./column.js";
import { checkCorrections } from "./corrections.js";
import {
  type ColumnChoice,
  type Field,
  HEIGHT,
  heightDatumOf,
  isOfAList,
  SEA_LEVEL_STANDARD_NAMES,
  TIME,
  TIME_PARTS,
  unitNamed,
} from "./fields.js";
import { columnFlag, indicesOf, type Matches, matchOf } from "./match.js";
import { besideMeanTemperature, isMeanTemperature } from "./mean-temperature.js";
import { matchOwnColumn } from "./own-columns.js";
import { checkPressureKind, checkPressureUnit } from "./pressure-kind.js";
import { toNative, UNITS } from "./units.js";

const PARTS_OF_A_TIME: readonly Field[] = Object.values(TIME_PARTS);
const MOST_RIVALS = 3;

/**
 * Finds each field's column: the one that `--column` names, else the one that a weather service uses, else by standard
 * name, native name, usual name or the words of its name.
 */
export function matchColumns(
  candidates: readonly Candidate[],
  wanted: readonly Field[],
  choices: readonly ColumnChoice[],
  service?: Service,
): Matches {
  const fields = wanted.filter(({ own }) => !own);
  const option = isOfAList(wanted) ? "--station-column" : "--column";
  const matching = new Matching(candidates, option, service);
  const { matches, columns, settled } = matching;
  for (const choice of choices) {
    const field = fields.find(({ key }) => key === choice.field);
    if (field) matching.follow(choice, field, fields);
  }
  for (const { field: key } of service?.columns ?? []) {
    const field = fields.find((one) => one.key === key);
    if (service && field && !settled.has(field))
      matching.settle(field, (column) => serviceClaim(service, field, column));
  }
  // Beside a service's own date, a column called DD or Hours is no part of the time.
  const isDated = service && [TIME, TIME_PARTS.date].some((field) => matches.byField.get(field)?.known);
  const open = fields.filter((one) => !settled.has(one) && !(isDated && PARTS_OF_A_TIME.includes(one)));
  // "Pressure (sea level)" must not pass for a pressure in an unknown unit.
  const isReduced = ({ key }: Field): number => Number(key === "sea-level-pressure" || key === "altimeter");
  for (const field of open.toSorted((a, b) => isReduced(b) - isReduced(a))) {
    const before = matches.problems.length;
    const claimOf = (column: Column): Claim | undefined => usualClaim(field, column, columns, service);
    matching.settle(field, (column) => (isMeanTemperature(column) ? undefined : claimOf(column)));
    if (isSpare(matches, field) && matches.problems.splice(before).length > 0) matches.byField.delete(field);
  }
  const { date, mjd, jd, year } = TIME_PARTS;
  if (fields.includes(TIME) && ![TIME, date, mjd, jd, year].some((field) => settled.has(field)))
    matching.settle(TIME, timeClaim);
  matching.settleMeanTemperature(fields);
  checkPressureUnit(matches, candidates);
  checkPressureKind(matches, candidates, service !== undefined);
  checkCorrections(matches);
  const names = candidates.map(({ name }) => name);
  for (const field of wanted.filter(({ own }) => own)) {
    const match = matchOwnColumn(field, names, choices);
    if (match) matches.byField.set(field, match);
    else if (!fields.some(({ key }) => key === field.key))
      matches.unmatched.push(...choices.filter((one) => one.field === field.key));
  }
  matching.tellOfRivals();
  return matches;
}

/** The steps of `matchColumns`, and what they have settled so far. */
class Matching {
  readonly matches: Matches;
  readonly columns: readonly Column[];
  readonly settled = new Set<Field>();
  private readonly taken = new Set<number>();
  /** The other columns that had a claim to each field, where no message has named them yet. */
  private readonly outranked = new Map<Field, number[]>();

  constructor(
    private readonly candidates: readonly Candidate[],
    option: string,
    private readonly service: Service | undefined,
  ) {
    this.matches = { option, byField: new Map(), problems: [], warnings: [], unmatched: [] };
    this.columns = besideMeanTemperature(spelledColumns(candidates));
  }

  follow(choice: ColumnChoice, field: Field, fields: readonly Field[]): void {
    const { matches, service } = this;
    const claim = choice.text === "-" ? undefined : chosenClaim(choice, field, this.candidates, matches.option);
    if (claim && service)
      claim.known = knownChoice(service, fields, field, this.columns[claim.index], matches.warnings);
    if (claim) this.take(field, claim, true);
    if (claim || choice.text === "-") this.settled.add(field);
    else matches.unmatched.push(choice);
  }

  /** Takes the column with the best claim, unless another's is as good. */
  settle(field: Field, claimOf: (column: Column) => Claim | undefined): void {
    const { warnings, problems, option } = this.matches;
    const free = this.columns.filter(
      ({ index, isDecoy }) => !this.taken.has(index) && !(isDecoy && field.isWeather && !this.service?.hasFixedNames),
    );
    const [best, ...later] = free.flatMap((column) => claimOf(column) ?? []).sort((a, b) => a.rank - b.rank);
    if (!best) return;
    const others = later.filter((claim) => claim.rank === best.rank || canHold(field, claim, this.candidates));
    this.settled.add(field);
    const equal = others.find(
      ({ rank, saysAir }) => rank === best.rank || (saysAir && !best.saysAir && best.rank === 0),
    );
    const [name, flag] = [this.nameOf(best.index), this.flagFor(field, best.index)];
    if (equal && (field.units.length > 0 || best.isGuess) && best.rank !== RANK.unknownUnit) {
      const both = `both ${name} and ${this.nameOf(equal.index)} could be the ${field.key}`;
      const flags = `${flag} or ${this.flagFor(field, equal.index)}`;
      const neither = field.isWeather ? `. If neither is, give ${columnFlag(field, "-", undefined, option)}` : "";
      const outcome = best.isUnsure ? "neither" : "the first";
      if (best.isGuess || equal.rank !== best.rank)
        warnings.push(`${both}, and ${outcome} is read. Choose with ${flags}`);
      else problems.push(`${both}: name the right one with ${option} ${field.key}=NAME, that is ${flags}${neither}`);
      if (best.isUnsure) return;
    } else {
      this.outranked.set(
        field,
        others.flatMap(({ index, rank }) => (rank < RANK.aboveGround ? index : [])),
      );
      if (best.isUnsure) {
        warnings.push(
          `${name} is taken as the ${field.key}, though its name leaves a doubt. Confirm that with ${flag}, or leave it out with ${option} ${field.key}=-`,
        );
      }
    }
    this.take(field, best, false);
  }

  /** A weather logger's mean temperature is the air's, where it has no other. */
  settleMeanTemperature(fields: readonly Field[]): void {
    const field = fields.find(({ key }) => key === "temperature");
    const mean = this.columns.find((column) => !this.taken.has(column.index) && isMeanTemperature(column));
    const claim = field && mean && usualClaim(field, mean, this.columns, this.service);
    if (!claim || this.matches.byField.get(field)?.chosen) return;
    if (this.settled.has(field)) this.outranked.get(field)?.push(claim.index);
    else if (!["zwd", "ztd", "pwv"].some((key) => matchOf(this.matches, key)))
      this.settle(field, ({ index }) => (index === claim.index ? { ...claim, isUnsure: true } : undefined));
    else {
      this.matches.warnings.push(
        `${this.nameOf(claim.index)} is taken for the atmosphere's mean temperature Tm, and is left unread. If it is the air's at the station, give ${this.flagFor(field, claim.index)}`,
      );
    }
  }

  /** No choice between columns is silent. */
  tellOfRivals(): void {
    const read = new Set([...this.matches.byField.values()].flatMap(indicesOf));
    for (const [field, outranked] of this.outranked) {
      // A service says which of its own columns is best, but its users may add sensors.
      const isAdded = (column: Column): boolean =>
        Boolean(column.cells?.some((cell) => numberIn(cell) > 0)) &&
        Number(usualClaim(field, column, this.columns, this.service)?.rank) < RANK.aboveGround;
      const added = (): number[] => (field.isWeather ? this.columns.filter(isAdded).map(({ index }) => index) : []);
      const indices = this.service ? added() : outranked;
      const [match, left] = [
        this.matches.byField.get(field),
        indices.filter((index) => !read.has(index)).slice(0, MOST_RIVALS),
      ];
      if (!match || left.length === 0 || PARTS_OF_A_TIME.includes(field)) continue;
      match.rivals = left.map((index) => ({
        index,
        name: this.candidates[index].name,
        ref: refOf(this.candidates, index),
      }));
      this.matches.warnings.push(
        `${quote(match.name)} is read as the ${field.key}, and not ${left.map((index) => this.nameOf(index)).join(" or ")}. ` +
          `If that is wrong, give ${this.flagFor(field, left[0])}`,
      );
    }
  }

  private take(field: Field, claim: Claim, chosen: boolean): void {
    accept(this.matches, field, claim, this.candidates, chosen);
    const match = this.matches.byField.get(field);
    // One cell may hold several values.
    if (claim.known?.part === undefined)
      for (const index of match ? indicesOf(match) : [claim.index]) this.taken.add(index);
  }

  private nameOf(index: number): string {
    return quote(this.candidates[index].name || `#${index + 1}`);
  }

  private flagFor(field: Field, index: number): string {
    return columnFlag(field, refOf(this.candidates, index), undefined, this.matches.option);
  }
}

/** Whether any of a column's first values can be the field's. A pressure's tendency would pass in bar, if that were tried unasked. */
function canHold(field: Field, { index, unitText }: Claim, candidates: readonly Candidate[]): boolean {
  const values = (candidates[index].cells ?? [])
    .map(numberIn)
    .filter((value) => Number.isFinite(value) && !isAllNines(value));
  const { range, isWeather } = field;
  if (!isWeather || !range || values.length === 0) return true;
  const units = field.units.filter((unit) => unit.name !== "bar" || unit === unitNamed(field, unitText));
  return units.some((unit) => values.some((value) => inRange(toNative(value, unit), range)));
}

/** Precipitable water beside a delay is not worth stopping for. */
export function isSpare({ byField }: Matches, field: Field): boolean {
  return (
    !field.own &&
    field.key === "pwv" &&
    !byField.get(field)?.chosen &&
    [...byField.keys()].some(({ key }) => key === "zwd" || key === "ztd")
  );
}

function accept(matches: Matches, field: Field, claim: Claim, candidates: readonly Candidate[], chosen: boolean): void {
  const { index, unitText, isGuess, known } = claim;
  const [candidate, ref] = [candidates[index], refOf(candidates, index)];
  const name = candidate.name || ref;
  const flagWith = (text: string): string => columnFlag(field, ref, text, matches.option);
  const stated = claim.unit ?? (unitText === undefined ? undefined : unitNamed(field, unitText));
  const [usual] = [claim.known?.unit ?? []].flat();
  let unit = field.units.length === 0 ? UNITS.delay[0] : (stated ?? unitNamed(field, usual ?? unitText));
  // A service's heights are above sea level in any unit.
  if (unit && usual === "m-msl") unit = { ...unit, aboveSeaLevel: true };
  if (!unit) {
    (isGuess ? matches.warnings : matches.problems).push(
      `${quote(name)} has the unknown unit ${quote(unitText ?? "")}: give one of ${unitNames(field)} with ${flagWith("UNIT")}`,
    );
    if (isGuess) return;
    unit = field.units[0];
  }
  let datumFlags: string[] | undefined;
  // A unit given with --column also says what the height is counted from.
  if (field === HEIGHT && !unit.aboveSeaLevel && !(chosen && claim.word === "")) {
    const datum = datumOf(candidate, claim.word);
    if (datum === "sea-level") unit = { ...unit, aboveSeaLevel: true };
    if (datum === "vague") {
      datumFlags = [unit.name === "ft" ? "ft-msl" : "m-msl", unit.name].map(flagWith);
      const feet = unitText === undefined ? ` If it is in feet above sea level, give ${flagWith("ft-msl")}.` : "";
      matches.warnings.push(
        `${quote(name)} is taken as height above the ellipsoid, in ${unit.name}. If it is above sea level, give ${datumFlags[0]}.${feet}`,
      );
    }
  }
  matches.byField.set(field, {
    field,
    index,
    name,
    ref,
    unitText,
    unit,
    chosen,
    isGuess,
    known,
    datumFlags,
    parts: partsOf(field, index, unit, candidates),
  });
}

function datumOf({ standardName = "", longName = "" }: Candidate, word: string): ReturnType<typeof heightDatumOf> {
  if (/ellipsoid/i.test(`${standardName} ${longName}`)) return "ellipsoid";
  if (SEA_LEVEL_STANDARD_NAMES.includes(standardName) || /sea.level|geoid|orthometric/i.test(longName)) {
    return "sea-level";
  }
  return standardName === "height" ? "vague" : heightDatumOf(word);
}
