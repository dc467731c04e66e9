// Held-out trials of the site model on real records, through the public interface alone.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const DAY_MS = 86_400_000;

export function referenceData() {
  if (!process.env.TROPOFIT_REFERENCE_DATA)
    throw new Error("Set TROPOFIT_REFERENCE_DATA to the folder of reference data.");
  return join(process.env.TROPOFIT_REFERENCE_DATA, "data");
}

export const suominetIn = (data, ...patterns) => ({
  inputs: patterns.map((pattern) => join(data, `suominet/${pattern}.plt`)),
  stations: [join(data, "stations/suominet.ell")],
});

/** The options that read each set from the folder of reference data. */
export function setsIn(data) {
  return {
    reanalysis: { inputs: [join(data, "pwv/reanalysis-sites.csv.gz")] },
    soundings: {
      inputs: [join(data, "radiosonde/soundings-2014.csv")],
      column: ["zwd=ZWD:mm", "temperature=TS:K", "vapour-pressure=WPS"],
    },
    Brisbane: { inputs: [join(data, "radiosonde/brisbane-2010-2016.csv")] },
    SA46: suominetIn(data, "SA46dy_201[6-9]"),
  };
}

/** Each trial is a test of whether a time is fitted, and one of whether it is judged. */
export const FOUR_FOLDS = [0, 1, 2, 3].map((fold) => {
  const isHeldOut = (time) => (13 * time.getUTCFullYear() + time.getUTCMonth() + 1) % 4 === fold;
  return { fits: (time) => !isHeldOut(time), judges: isHeldOut };
});

/** Two weeks in each season of a station's first year, against the rest of that year. */
export const TWO_WEEKS = [0, 90, 180, 270].map((startDay) => {
  const fits = (_, day) => day >= startDay && day < startDay + 14;
  return { fits, judges: (time, day) => day < 365 && !fits(time, day) };
});

/** The rows of a set with their background, as lines of the native table. */
export async function linesOf({ convert }, set, grid) {
  const [header, ...lines] = [...(await convert({ ...set, grid })).csv()].join("").trimEnd().split("\n");
  const firstMs = new Map();
  const rows = lines.map((line) => {
    const [station, text] = line.split(",");
    const time = new Date(text);
    if (!firstMs.has(station)) firstMs.set(station, time.getTime());
    return { line, station, time, day: (time - firstMs.get(station)) / DAY_MS };
  });
  return { header, rows };
}

/** Those of the rows that have a delay and a humidity. */
export function completeRows({ header, rows }) {
  const needed = ["zwd_m", "vapour_pressure_hpa"].map((name) => header.split(",").indexOf(name));
  return rows.filter(({ line }) => needed.every((column) => line.split(",")[column]));
}

/** Gains in mean absolute difference, station by station, and the share of all judged rows inside their interval. */
export async function runTrials({ fit, validate }, { header, rows }, trials) {
  const folder = mkdtempSync(join(tmpdir(), "tropofit-site-"));
  const fileOf = (keeps) => {
    const path = join(folder, "rows.csv");
    writeFileSync(path, [header, ...rows.filter((row) => keeps(row.time, row.day)).map(({ line }) => line)].join("\n"));
    return { inputs: [path], screening: false };
  };
  const stations = new Map();
  let [judged, covered] = [0, 0];
  for (const { fits, judges } of trials) {
    if (!rows.some((row) => fits(row.time, row.day))) continue;
    const coefficients = await fit({ ...fileOf(fits), model: ["site"], by: ["station"], minGroupRows: 3 });
    const input = fileOf(judges);
    const own = await validate({ ...input, coefficients });
    const published = await validate({ ...input, coefficients: "landskron2016" });
    for (const [name, { site, background }] of Object.entries(own.stations)) {
      if (!coefficients.models.site.groups[name]) continue;
      const sums = stations.get(name) ?? [0, 0, 0];
      const metrics = [site, published.stations[name]["temperature-humidity"], background];
      stations.set(
        name,
        metrics.map(({ n, meanAbsoluteDifferenceM }, i) => sums[i] + n * meanAbsoluteDifferenceM),
      );
      judged += site.n;
      covered += site.n * site.coverage95;
    }
  }
  rmSync(folder, { recursive: true });
  const gains = [...stations.values()].map(([site, published]) => 100 * (1 - site / published));
  return {
    sites: stations.size,
    meanGainPct: gains.reduce((sum, gain) => sum + gain, 0) / gains.length,
    bestGainPct: Math.max(...gains),
    worstGainOverBackgroundPct: Math.min(...[...stations.values()].map(([site, , alone]) => 100 * (1 - site / alone))),
    coveragePct: (100 * covered) / judged,
  };
}
