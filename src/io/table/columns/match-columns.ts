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
  TIME_PARTS,
  unitNamed,
} from "./fields.js";
import { columnFlag, type Matches } from "./match.js";
import { UNITS } from "./units.js";

/**
 * Finds each field's column: the one that `--column` names, else the one that a weather service uses, else by standard
 * name, native name or usual name.
 */
export function matchColumns(
  candidates: readonly Candidate[],
  fields: readonly Field[],
  choices: readonly ColumnChoice[],
  service?: Service,
): Matches {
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
      accept(matches, field, claim, candidates[claim.index], true);
      if (claim.known?.part === undefined) taken.add(claim.index);
    }
    if (claim || choice.text === "-") settled.add(field);
    else matches.unmatched.push(choice);
  }

  const settle = (field: Field, claimOf: (column: Column) => Claim | undefined): void => {
    const free = columns.filter(
      ({ index, isDecoy }) => !taken.has(index) && !(isDecoy && field.isWeather && !service?.hasFixedNames),
    );
    const [best, second] = free.flatMap((column) => claimOf(column) ?? []).sort((a, b) => a.rank - b.rank);
    settled.add(field);
    if (!best) return;
    if (second?.rank === best.rank && (field.column || field.units.length > 0)) {
      const [a, b] = [best, second].map(({ index }) => quote(candidates[index].name));
      matches.problems.push(
        `both ${a} and ${b} could be the ${field.key}: name the right one with --column ${field.key}=NAME`,
      );
    }
    accept(matches, field, best, candidates[best.index], false);
    // One cell may hold several values.
    if (best.known?.part === undefined) taken.add(best.index);
  };
  for (const { field: key } of service?.columns ?? []) {
    const field = fields.find((one) => one.key === key);
    if (service && field && !settled.has(field)) settle(field, (column) => serviceClaim(service, field, column));
  }
  // A service's other columns are not what their names suggest, but a user may have added delays or a position.
  const open = fields.filter(
    (one) =>
      !settled.has(one) && !(service && !service.isOpen && (one.isWeather || Object.values(TIME_PARTS).includes(one))),
  );
  // "Pressure (sea level)" must not pass for a pressure in an unknown unit.
  for (const field of open.toSorted(
    (a, b) => Number(b.key === "sea-level-pressure") - Number(a.key === "sea-level-pressure"),
  )) {
    const before = matches.problems.length;
    settle(field, (column) => usualClaim(field, column));
    if (isSpare(matches, field) && matches.problems.splice(before).length > 0) matches.byField.delete(field);
  }
  checkCorrections(matches);
  return matches;
}

/** Precipitable water beside a delay is not worth stopping for. */
export function isSpare({ byField }: Matches, field: Field): boolean {
  return (
    field.key === "pwv" &&
    !byField.get(field)?.chosen &&
    [...byField.keys()].some(({ key }) => key === "zwd" || key === "ztd")
  );
}

function accept(matches: Matches, field: Field, claim: Claim, candidate: Candidate, chosen: boolean): void {
  const { name } = candidate;
  const { index, unitText } = claim;
  const stated = unitText === undefined ? undefined : unitNamed(field, unitText);
  const [usual] = [claim.known?.unit ?? []].flat();
  let unit = field.units.length === 0 ? UNITS.delay[0] : (stated ?? unitNamed(field, usual ?? unitText));
  // A service's heights are above sea level in any unit.
  if (unit && usual === "m-msl") unit = { ...unit, aboveSeaLevel: true };
  if (!unit) {
    matches.problems.push(
      `${quote(name)} has the unknown unit ${quote(unitText ?? "")}: give one of ${unitNames(field)} with ${columnFlag(field, name, "UNIT")}`,
    );
    unit = field.units[0];
  }
  // A unit given with --column also says what the height is counted from.
  if (field === HEIGHT && !unit.aboveSeaLevel && !(chosen && claim.word === "")) {
    const datum = datumOf(candidate, claim.word);
    if (datum === "sea-level") unit = { ...unit, aboveSeaLevel: true };
    if (datum === "vague") {
      matches.warnings.push(
        `${quote(name)} is taken as height above the ellipsoid. If it is above sea level, give ${columnFlag(field, name, "m-msl")}.`,
      );
    }
  }
  matches.byField.set(field, { field, index, name, unitText, unit, chosen, known: claim.known });
}

function datumOf({ standardName = "", longName = "" }: Candidate, word: string): ReturnType<typeof heightDatumOf> {
  if (/ellipsoid/i.test(`${standardName} ${longName}`)) return "ellipsoid";
  if (SEA_LEVEL_STANDARD_NAMES.includes(standardName) || /sea.level|geoid|orthometric/i.test(longName)) {
    return "sea-level";
  }
  return standardName === "height" ? "vague" : heightDatumOf(word);
}
