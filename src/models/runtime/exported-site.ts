import { usageError } from "../../support/errors.js";
import { namesMatch } from "../../support/station-index.js";
import { distanceM, type Site } from "../atmosphere/geodesy.js";
import { seasonAt } from "../atmosphere/gpt.js";
import { pressureAnomaliesHpa } from "../atmosphere/plausibility.js";
import { addBackground, isPhysicalClimate } from "../site/climate.js";
import { type CheckedSiteFile, groupInMonth } from "../site/site-file.js";
import { type KnownSite, monthCache } from "./known-site.js";
import type { SitePredictionInput } from "./prediction.js";

/** Room for a receiver's own estimate of its position. Ten metres of height move the background by about 0.5 %. */
const NEAR = { distanceM: 1000, heightM: 10 };

const describe = ({ latDeg, lonDeg, heightM }: Site): string => `${latDeg}°, ${lonDeg}°, ${heightM} m`;

function requireNear(site: Site, asked: Site): void {
  if (distanceM(site, asked) <= NEAR.distanceM && Math.abs(site.heightM - asked.heightM) <= NEAR.heightM) return;
  throw usageError(
    `the site file holds for ${describe(site)} alone, not for ${describe(asked)}. Export one for that position`,
  );
}

/** Like `siteCache`, for the one site of a site file. */
export function exportedSite(file: CheckedSiteFile): (input: SitePredictionInput) => KnownSite {
  const { site, climate, grouping = [] } = file;
  const { hydrostatic = [], wet = [] } = climate.mapping ?? {};
  const mapping = [hydrostatic, wet];
  const known: KnownSite = {
    place: site,
    gridModel: climate.model,
    addBackground: (at) => addBackground(at, climate, seasonAt(climate.model, at.timeMs)),
    mapping: () => mapping,
    monthAt: monthCache((month) => groupInMonth(file, month)),
    pressureAnomaliesHpa: pressureAnomaliesHpa(site),
    hasPhysicalBackground: isPhysicalClimate(climate),
    isUnknown: site.isUnknownStation,
    isFittedSite: site.isFittedSite,
    isOnlySite: site.isOnlySite,
  };
  const underAnotherName = { ...known, isUnknown: true };
  // A local model finds its station by position, under any name.
  const ownName = site.isFittedSite ? null : site.groupLabels[grouping.findIndex(({ kind }) => kind === "station")];
  let lastName: string | undefined;
  let last = known;
  return ({ latDeg = site.latDeg, lonDeg = site.lonDeg, heightM = site.heightM, station }) => {
    if (latDeg !== site.latDeg || lonDeg !== site.lonDeg || heightM !== site.heightM) {
      requireNear(site, { latDeg, lonDeg, heightM });
    }
    if (station !== lastName) {
      lastName = station;
      last = station && ownName && !namesMatch(station, ownName) ? underAnotherName : known;
    }
    return last;
  };
}
