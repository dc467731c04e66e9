// The table in which a count of the sites won can be followed to those that are lost.
import type { SiteGains } from "../../../fit/verdict/site-gains.js";
import { count } from "../../../support/words.js";
import { fixed } from "../../tables/numbers.js";
import type { Section } from "../../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, numberColumn, textColumn } from "../../tables/section.js";
import { MAX_ROWS } from "../markup.js";

/** This keeps the page under 3 MB. */
const MAX_CANDIDATES = 8;

/** A gain near zero gets more digits, since its sign decides whether the site is won. */
function gainText(gainPct: number): string {
  return Math.abs(gainPct) < 0.05 ? gainPct.toPrecision(1) : fixed(gainPct, 1);
}

/** One site has nothing to add to the verdict. */
export function siteTables({ measure, sites, candidates }: SiteGains): Section[] {
  if (sites.length < 2 || candidates.length === 0) return [];
  const shown = candidates.slice(0, MAX_CANDIDATES);
  const [{ name, gainsPct }] = shown;
  const won = gainsPct.filter((gainPct) => gainPct > 0).length;
  const rows = [...sites.entries()]
    .sort(([a], [b]) => gainsPct[a] - gainsPct[b])
    .slice(0, MAX_ROWS)
    .map(([s, { stations, site, rows, publishedErrorM }]) => [
      stations.join(" + "),
      ...shown.map((one) => one.gainsPct[s]),
      publishedErrorM,
      rows,
      site.latDeg,
      site.lonDeg,
    ]);
  const notes = [
    `The column "published cm" has the ${measure === "rms" ? "RMS" : "mean absolute difference"} of the published values.`,
    sites.some(({ stations }) => stations.length > 1) && "Stations within 10 km of each other are one site.",
    shown.length < candidates.length && `Thinned to ${shown.length} of the ${candidates.length} candidates.`,
    rows.length < sites.length && `Thinned to the ${count(rows.length)} sites at which ${name} gains least.`,
  ];
  return [
    {
      title: `Gain at each site, in %: ${name} wins at ${count(won)} of ${count(sites.length)}, and not at ${count(sites.length - won)}`,
      columns: [
        textColumn("site"),
        ...shown.map((one) => numberColumn(one.name, gainText)),
        centimetreColumn("published cm"),
        countColumn("rows"),
        fixedColumn("latitude", 2),
        fixedColumn("longitude", 2),
      ],
      rows,
      notes: notes.filter((note) => typeof note === "string"),
    },
  ];
}
