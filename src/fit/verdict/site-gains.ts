// The gains behind a count such as "616/814": each candidate's over the published values, site by site.

import { clustersOf } from "../blocks/clusters.js";
import type { SharedSite } from "../blocks/sites.js";
import { rowsIn } from "../blocks/station-months.js";
import { adviceFor, type Contest } from "./ranking.js";
import { bestFirst } from "./rules.js";
import type { Measure } from "./trial.js";

export interface SiteGains {
  measure: Measure;
  sites: (SharedSite & { rows: number; publishedErrorM: number })[];
  /** The advised or best one first, and then by their errors. Each has a gain for each site. */
  candidates: { name: string; gainsPct: number[] }[];
}

/** There are no candidates where there is no verdict, and none that is the published values under another name. */
export function siteGainsOf(contest: Contest): SiteGains {
  const { trial, all, lacks } = contest;
  const clusters = clustersOf(trial.months, "site");
  const { candidate: first } = adviceFor(all, contest);
  return {
    measure: trial.measure,
    sites: clusters.map((cluster) => ({
      ...cluster.rows()[0].site,
      rows: rowsIn(cluster.rows()),
      publishedErrorM: trial.errorM(all.published, cluster),
    })),
    candidates: bestFirst(lacks ? [] : all.fits, trial)
      .sort((a, b) => Number(b.name === first) - Number(a.name === first))
      .map((own) => ({ name: own.name, gainsPct: clusters.map((site) => trial.gainPct(own, all.published, site)) }))
      .filter(({ gainsPct }) => gainsPct.some((gainPct) => gainPct !== 0)),
  };
}
