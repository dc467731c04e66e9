// A delay that stands beside a correction may be only an a-priori value, which is no reference.
import { quote } from "../../../support/errors.js";
import { CORRECTIONS, spellingsOf } from "./fields.js";
import { columnFlag, type Match, type Matches, matchOf } from "./match.js";
import { plainWord } from "./units.js";

const A_PRIORI = /apriori|(zwd|ztd)(ini|init|initial|apr)$/;

/** Asks whether a correction that was found by its name is to be added. */
export function checkCorrections(matches: Matches): void {
  for (const { of, field } of CORRECTIONS) {
    const [delay, correction] = [matchOf(matches, of), matches.byField.get(field)];
    if (!delay) {
      matches.byField.delete(field);
      continue;
    }
    const words = spellingsOf(delay.name).map(({ word }) => word);
    if (words.some((word) => field.names.includes(word)) && !/corr$/.test(plainWord(delay.name))) {
      matches.problems.push(
        `${quote(delay.name)} is a correction, not a delay: name the a-priori value with --column ${of}=NAME, and add ${columnFlag(field, delay.ref)}`,
      );
    } else if (correction && !correction.chosen) {
      matches.problems.push(
        `${quote(delay.name)} stands beside ${quote(correction.name)}, so it may be only an a-priori value: if so, add them with ${columnFlag(field, correction.ref)}; if it is the whole delay, give --column ${field.key}=-`,
      );
    } else if (!correction && words.some((word) => A_PRIORI.test(word))) {
      const doubt = `${quote(delay.name)} sounds like an a-priori value, which is a model's and no reference`;
      if (delay.chosen) matches.warnings.push(`${doubt}.`);
      else
        matches.problems.push(
          `${doubt}: name its correction with --column ${field.key}=NAME, or leave it out with --column ${of}=-; if it was estimated, give ${columnFlag(delay.field, delay.ref)}`,
        );
    }
    if (correction && correction.unitText === undefined) correction.unit = delay.unit;
  }
}

/** The column that is to be added to a match's own. */
export function correctionOf(matches: Matches, { field }: Match): Match | undefined {
  return field.own ? undefined : matchOf(matches, `${field.key}-correction`);
}
