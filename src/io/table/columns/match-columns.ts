import { quote } from "../../../support/errors.js";
import type { Service } from "../services/service.js";
import {
  type Candidate,
  type Claim,
  type Column,
  chosenClaim,
  knownChoice,
  serviceClaim,
  spelledColumns,
  timeClaim,
  unitNames,
  usualClaim,
} from "./claims.js";
import { checkCorrections } from "./corrections.js";
import {
  type ColumnChoice,
  type Field,
  HEIGHT,
  heightDatumOf,
  SEA_LEVEL_STANDARD_NAMES,
  TIME,
  TIME_PARTS,
  unitNamed,
} from "./fields.js";
import { columnFlag, type Matches } from "./match.js";
import { matchOwnColumn } from "./own-columns.js";
import { checkPressureKind } from "./pressure-kind.js";
import { UNITS } from "./units.js";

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
  const matches: Matches = { byField: new Map(), problems: [], warnings: [], unmatched: [] };
  const columns = spelledColumns(candidates);
  const taken = new Set<number>();
  const settled = new Set<Field>();

  for (const choice of choices) {
    const field = fields.find(({ key }) => key === choice.field);
    if (!field) continue;
    const claim = choice.text === "-" ? undefined : chosenClaim(choice, field, candidates);
    if (claim) {
      if (service) claim.known = knownChoice(service, fields, field, columns[claim.index], matches.warnings);
      accept(matches, field, claim, candidates, true);
      if (claim.known?.part === undefined) taken.add(claim.index);
    }
    if (claim || choice.text === "-") settled.add(field);
    else matches.unmatched.push(choice);
  }

  const settle = (field: Field, claimOf: (column: Column) => Claim | undefined): void => {
    const free = columns.filter(
      ({ index, isDecoy }) => !taken.has(index) && !(isDecoy && field.isWeather && !service?.hasFixedNames),
    );
    const [best, ...others] = free.flatMap((column) => claimOf(column) ?? []).sort((a, b) => a.rank - b.rank);
    if (!best) return;
    settled.add(field);
    const rival = others.find(
      ({ rank, saysAir }) => rank === best.rank || (saysAir && !best.saysAir && best.rank === 0),
    );
    const [name, flag] = [quote(candidates[best.index].name), columnFlag(field, refOf(candidates, best.index))];
    if (rival && (field.units.length > 0 || best.isGuess)) {
      const both = `both ${name} and ${quote(candidates[rival.index].name)} could be the ${field.key}`;
      const flags = `${flag} or ${columnFlag(field, refOf(candidates, rival.index))}`;
      const outcome = best.isUnsure ? "neither" : "the first";
      if (best.isGuess || rival.rank !== best.rank)
        matches.warnings.push(`${both}, and ${outcome} is read. Choose with ${flags}`);
      else matches.problems.push(`${both}: name the right one with --column ${field.key}=NAME, that is ${flags}`);
      if (best.isUnsure) return;
    } else if (best.isUnsure) {
      matches.warnings.push(
        `${name} is taken as the ${field.key}, though its name leaves a doubt. Confirm that with ${flag}, or leave it out with --column ${field.key}=-`,
      );
    }
    accept(matches, field, best, candidates, false);
    // One cell may hold several values.
    if (best.known?.part === undefined) taken.add(best.index);
  };
  for (const { field: key } of service?.columns ?? []) {
    const field = fields.find((one) => one.key === key);
    if (service && field && !settled.has(field)) settle(field, (column) => serviceClaim(service, field, column));
  }
  // Beside a service's own date, a column called DD or Hours is no part of the time.
  const parts: Field[] = Object.values(TIME_PARTS);
  const isDated = service && [TIME, TIME_PARTS.date].some((field) => matches.byField.get(field)?.known);
  const open = fields.filter((one) => !settled.has(one) && !(isDated && parts.includes(one)));
  // "Pressure (sea level)" must not pass for a pressure in an unknown unit.
  const isReduced = ({ key }: Field): number => Number(key === "sea-level-pressure" || key === "altimeter");
  for (const field of open.toSorted((a, b) => isReduced(b) - isReduced(a))) {
    const before = matches.problems.length;
    settle(field, (column) => usualClaim(field, column, columns, service));
    if (isSpare(matches, field) && matches.problems.splice(before).length > 0) matches.byField.delete(field);
  }
  const { date, mjd, jd, year } = TIME_PARTS;
  if (fields.includes(TIME) && ![TIME, date, mjd, jd, year].some((field) => settled.has(field)))
    settle(TIME, timeClaim);
  checkPressureKind(matches, candidates, service !== undefined);
  checkCorrections(matches);
  const names = candidates.map(({ name }) => name);
  for (const field of wanted.filter(({ own }) => own)) {
    const match = matchOwnColumn(field, names, choices);
    if (match) matches.byField.set(field, match);
    else if (!fields.some(({ key }) => key === field.key))
      matches.unmatched.push(...choices.filter((one) => one.field === field.key));
  }
  return matches;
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

function refOf(candidates: readonly Candidate[], index: number): string {
  const { name } = candidates[index];
  const isOwn = candidates.every((other, i) => i === index || (other.name !== name && other.shortName !== name));
  return name !== "" && name !== "-" && isOwn ? name : `#${index + 1}`;
}

function accept(matches: Matches, field: Field, claim: Claim, candidates: readonly Candidate[], chosen: boolean): void {
  const { index, unitText, isGuess, known } = claim;
  const [candidate, ref] = [candidates[index], refOf(candidates, index)];
  const name = candidate.name || ref;
  const stated = claim.unit ?? (unitText === undefined ? undefined : unitNamed(field, unitText));
  const [usual] = [claim.known?.unit ?? []].flat();
  let unit = field.units.length === 0 ? UNITS.delay[0] : (stated ?? unitNamed(field, usual ?? unitText));
  // A service's heights are above sea level in any unit.
  if (unit && usual === "m-msl") unit = { ...unit, aboveSeaLevel: true };
  if (!unit) {
    (isGuess ? matches.warnings : matches.problems).push(
      `${quote(name)} has the unknown unit ${quote(unitText ?? "")}: give one of ${unitNames(field)} with ${columnFlag(field, ref, "UNIT")}`,
    );
    if (isGuess) return;
    unit = field.units[0];
  }
  // A unit given with --column also says what the height is counted from.
  if (field === HEIGHT && !unit.aboveSeaLevel && !(chosen && claim.word === "")) {
    const datum = datumOf(candidate, claim.word);
    if (datum === "sea-level") unit = { ...unit, aboveSeaLevel: true };
    if (datum === "vague") {
      matches.warnings.push(
        `${quote(name)} is taken as height above the ellipsoid. If it is above sea level, give ${columnFlag(field, ref, "m-msl")}.`,
      );
    }
  }
  matches.byField.set(field, { field, index, name, ref, unitText, unit, chosen, isGuess, known });
}

function datumOf({ standardName = "", longName = "" }: Candidate, word: string): ReturnType<typeof heightDatumOf> {
  if (/ellipsoid/i.test(`${standardName} ${longName}`)) return "ellipsoid";
  if (SEA_LEVEL_STANDARD_NAMES.includes(standardName) || /sea.level|geoid|orthometric/i.test(longName)) {
    return "sea-level";
  }
  return standardName === "height" ? "vague" : heightDatumOf(word);
}
