import { MONTH_NAMES, plausibleMonths } from "../../support/calendar.js";
import { lazilyBy } from "../../support/collections.js";
import { Chain, type Link, type Occasion, type Offer, readsHumidity, shadows } from "../runtime/chain.js";
import { isPhysicalClimate } from "./climate.js";
import { type CheckedSiteFile, groupInMonth } from "./site-file.js";

/** What a site file's chain does at its site. */
export class SiteChain {
  private readonly chain: Chain;
  private readonly hasPhysicalBackground: boolean;
  /** The offers in each calendar month of a group. */
  private readonly offersIn = lazilyBy((group: string | undefined) =>
    MONTH_NAMES.map((_, month) => this.offersAt({ ...this.file.site, group, month })),
  );

  constructor(private readonly file: CheckedSiteFile) {
    this.chain = new Chain(file);
    this.hasPhysicalBackground = isPhysicalClimate(file.climate);
  }

  /** Those that a row can get in a calendar month, which counts from 0. */
  servingIn(group: string | undefined, month: number): Offer[] {
    const trusted = this.offersIn(group)[month].filter(({ isTrusted }) => isTrusted || this.file.model !== null);
    return trusted.filter(({ link }, i) => !trusted.slice(0, i).some((earlier) => shadows(earlier.link, link)));
  }

  /** The models that a row can get at some time, in their order. */
  modelsInUse(): Link[] {
    const used = new Set(this.everyMonth((group, month) => this.servingIn(group, month)).map(({ link }) => link));
    return this.chain.links.filter((link) => used.has(link));
  }

  /** The models that are not trusted at some time. */
  distrusted(): Link[] {
    const offers = this.everyMonth((group, month) => this.offersIn(group)[month]);
    return [...new Set(offers.filter(({ isTrusted }) => !isTrusted).map(({ link }) => link))];
  }

  private everyMonth(offersOf: (group: string | undefined, month: number) => Offer[]): Offer[] {
    return plausibleMonths().flatMap((month) => offersOf(groupInMonth(this.file, month), month % 12));
  }

  private offersAt(occasion: Occasion): Offer[] {
    const { model } = this.file;
    const offers = model === null ? this.chain.offersAt(occasion) : [this.chain.offerByName(model, occasion)];
    return this.hasPhysicalBackground ? offers : offers.filter(readsHumidity);
  }
}
