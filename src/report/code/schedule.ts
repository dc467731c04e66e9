// Which of a model's coefficients hold when, at one site.

import type { Coefficients } from "../../models/coefficients/file.js";
import type { Training } from "../../models/coefficients/training.js";
import type { Link, Offer } from "../../models/runtime/chain.js";
import { SiteChain } from "../../models/site/site-chain.js";
import type { CheckedSiteFile } from "../../models/site/site-file.js";
import { groupInMonth } from "../../models/site/site-file.js";
import { MONTH_NAMES, plausibleMonths } from "../../support/calendar.js";

/** In place of a set's index, for a month in which the model does not serve. */
export const NO_SET = -1;

export interface Schedule extends Pick<Link, "correction" | "source"> {
  /** Every set that is ever used, each with the name of its group. */
  sets: (Coefficients & { group: string })[];
  /** The index of each month's set: first in the usual year, and then in each year from `firstYear` on. */
  years: number[][];
  firstYear: number;
  /** Where each extra is trusted. Absent for a model that was asked for by name, and for a file without ranges. */
  training: Training | undefined;
}

export const hasGaps = ({ years }: Schedule): boolean => years.flat().includes(NO_SET);
export const dependsOnDate = (schedule: Schedule): boolean => schedule.sets.length > 1 || hasGaps(schedule);

/** One for each model, in the order in which they are tried. */
export function schedulesOf(file: CheckedSiteFile): Schedule[] {
  const chain = new SiteChain(file);
  const januaries = plausibleMonths().filter((month) => month % 12 === 0);
  return chain.modelsInUse().map((link) => {
    const offersFrom = (january: number): (Offer | undefined)[] =>
      MONTH_NAMES.map((_, month) =>
        chain.servingIn(groupInMonth(file, january + month), month).find((offer) => offer.link === link),
      );
    // No fit has rows of the year 0, so it shows what holds outside the groups of years.
    const offers = [0, ...januaries].map(offersFrom);
    const groupsOfSets = new Map(offers.flat().flatMap((offer) => (offer ? [[offer.coefficients, offer.group]] : [])));
    const distinct = [...groupsOfSets.keys()];
    const [usual, ...years] = offers.map((year) =>
      year.map((offer) => (offer ? distinct.indexOf(offer.coefficients) : NO_SET)),
    );
    const differs = (year: number[]): boolean => String(year) !== String(usual);
    const first = Math.max(0, years.findIndex(differs));
    return {
      correction: link.correction,
      source: link.source,
      sets: [...groupsOfSets].map(([set, group]) => ({ ...set, group })),
      years: [usual, ...years.slice(first, years.findLastIndex(differs) + 1)],
      firstYear: januaries[first] / 12,
      training: file.model === null ? file.training : undefined,
    };
  });
}
