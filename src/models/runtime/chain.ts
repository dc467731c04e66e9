// A coefficient file is a chain: its fits, the published models and the background. A row gets the first of them that
// has its readings and can be trusted there. docs/reference/serving.md has the rules.

import { usageError } from "../../support/errors.js";
import type { CoefficientFile, Coefficients } from "../coefficients/file.js";
import {
  coefficientsOf,
  type FittedModel,
  fittedModels,
  GLOBAL,
  ownCoefficients,
  uncorrectedModel,
} from "../coefficients/fitted-model.js";
import { type FittedPlace, holdsAt } from "../coefficients/places.js";
import { isUnseenMonth } from "../coefficients/training.js";
import type { Correction } from "../corrections/correction.js";
import { PUBLISHED_MODELS } from "../corrections/landskron.js";

/** Whose values gave a prediction. */
export type PredictionSource = "fit" | "published" | "background";

export interface Link extends FittedModel {
  source: PredictionSource;
}

/** A model with the values that it would use at one place in one month. */
export interface Offer {
  link: Link;
  coefficients: Coefficients;
  /** Or "global". */
  group: string;
  /** False for a local model away from its site, and for an annual wave far from its months. */
  isTrusted: boolean;
}

/** Where and when a chain is asked. The calendar month counts from 0; without one, any month will do. */
export interface Occasion extends FittedPlace {
  group: string | undefined;
  month?: number;
}

/** Where the background is not physical, only a measured humidity takes its error out. */
export const readsHumidity = ({ link }: Offer): boolean => link.correction.needs.includes("vapourPressureHpa");

export const UNPHYSICAL_BACKGROUND =
  "the background is not physical at this place, so only a model with humidity can answer";
export const FINER_GRID = "A finer grid, such as --grid gpt2w-1, may mend the background";

const MERITS: readonly ((model: Correction) => number)[] = [
  ({ isLocal = false }) => Number(isLocal),
  ({ isRecommended = false }) => Number(isRecommended),
  ({ needs }) => needs.length,
  ({ published }) => Number(published !== undefined),
];

/** Sorts the best first, by the first merit in which two models differ. */
export function byPreference(a: Correction, b: Correction): number {
  return MERITS.map((meritOf) => meritOf(b) - meritOf(a)).find((order) => order !== 0) ?? 0;
}

/** In the order that the file records, or else by preference. */
export function inServingOrder(models: readonly FittedModel[], { servingOrder = [] }: CoefficientFile): FittedModel[] {
  const placeOf = ({ correction: { name } }: FittedModel): number => [...servingOrder, name].indexOf(name);
  return models.toSorted((a, b) => placeOf(a) - placeOf(b) || byPreference(a.correction, b.correction));
}

/** A file such as landskron2016 holds the published values as its own. */
function linkOf(model: FittedModel): Link {
  const isPublished = !model.groups && String(model.global.values) === String(model.correction.published);
  return { ...model, source: isPublished ? "published" : "fit" };
}

const [WITH_HUMIDITY, WITHOUT_HUMIDITY] = PUBLISHED_MODELS.map(linkOf);

export class Chain {
  /** In their order, also those that are withdrawn. */
  readonly links: readonly Link[];
  private readonly named: readonly Link[];

  constructor(private readonly file: CoefficientFile) {
    const own = inServingOrder(fittedModels(file), file).map(linkOf);
    const background: Link = { ...uncorrectedModel(file), source: "background" };
    this.named = [...own, background];
    this.links = [
      ...own.filter((link) => !link.behindPublished),
      WITH_HUMIDITY,
      ...own.filter((link) => link.behindPublished),
      WITHOUT_HUMIDITY,
      background,
    ];
  }

  /** One of the file's own models, or the background. */
  byName(name: string): Link {
    const link = this.named.find(({ correction }) => correction.name === name);
    if (link) return link;
    const names = this.named.map(({ correction }) => correction.name).join(", ");
    throw usageError(`the coefficients hold no model "${name}". Choose from ${names}`);
  }

  /** What is in the chain on an occasion, in its order. A group's values stand before their model's global ones. */
  offersAt(occasion: Occasion): Offer[] {
    return this.links.flatMap((link) => {
      if (this.isWithdrawnPublished(link, occasion)) return [];
      const own = ownCoefficients(link, occasion.group);
      // Behind one site's own values, the global ones of a local model would be the other sites' climates.
      const isMixed = own && link.correction.isLocal && !occasion.isOnlySite;
      return [...(own ? [own] : []), ...(isMixed ? [] : [link.global])]
        .filter(({ withdrawn }) => !withdrawn)
        .map((coefficients) => this.offerOf(link, coefficients, occasion));
    });
  }

  /** A model that is asked for by name answers even where it is withdrawn or not trusted. */
  offerByName(name: string, occasion: Occasion): Offer {
    const link = this.byName(name);
    return this.offerOf(link, coefficientsOf(link, occasion.group), occasion);
  }

  isWithdrawnPublished({ source, correction }: Link, { isFittedSite }: Pick<FittedPlace, "isFittedSite">): boolean {
    const { models = [], everywhere = false } = this.file.withdrawnPublished ?? {};
    return source === "published" && models.includes(correction.name) && (everywhere || isFittedSite);
  }

  /** Whether a month lies far from those in which an annual wave without a prior was fitted. */
  isOutOfSeason({ correction }: Link, { months = this.file.training?.months }: Coefficients, month?: number): boolean {
    if (!correction.hasFreeAnnualWave || !months || month === undefined) return false;
    return isUnseenMonth({ months }, month);
  }

  private offerOf(link: Link, coefficients: Coefficients, occasion: Occasion): Offer {
    const { group = GLOBAL, month } = occasion;
    return {
      link,
      coefficients,
      group: coefficients === link.global ? GLOBAL : group,
      isTrusted: holdsAt(this.file, link, occasion, occasion.group) && !this.isOutOfSeason(link, coefficients, month),
    };
  }
}

/** Whether a row that has the readings of the later model always has those of the earlier one. */
export function shadows(earlier: FittedModel, later: FittedModel): boolean {
  return earlier.correction.needs.every((sensor) => later.correction.needs.includes(sensor));
}

export function describeLink({ correction, source }: Pick<Link, "correction" | "source">): string {
  return source === "published" ? `${correction.name} (published)` : correction.name;
}
