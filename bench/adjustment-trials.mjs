// Trials of priors, of the test of groups and of shrunk errors, on synthetic networks.
import { normalNumbers } from "../dist/observations/simulate.js";
import { MODEL, simulations, TRUTH } from "./networks.mjs";

/** About as tight as the networks' own errors, so that prior and rows both count. */
const PRIOR_SIGMAS = [0.0003, 0.0004];
const shareOf = (all, holds) => all.filter(holds).length / all.length;

/** Bands where the sites span some, and else months. Bands of one site each are not alike, since the sites differ. */
const groupingFor = ({ sites }) => (sites.length > 3 && sites.some(({ lat }) => lat < 0) ? "latitude:60" : "month");

/**
 * With a prior whose means are drawn about the truth with its own σ: how often the intervals of M1 and M2 hold. And
 * since no band or month differs, how often the test of groups rejects at 5 % by chance.
 */
export async function priorAndGroupsOf(fit, network, runs) {
  const normal = normalNumbers(99);
  const entries = await simulations(network, runs, async (input) => {
    const prior = PRIOR_SIGMAS.map((sigma, j) => `M${j + 1}=${TRUTH[j] + sigma * normal()}:${sigma}`);
    return (await fit({ ...input, ...network.options, prior, by: [groupingFor(network)] })).models[MODEL];
  });
  const tested = entries.filter(({ groupTest }) => groupTest);
  return {
    held: TRUTH.map((truth, j) =>
      shareOf(entries, ({ global }) => global.confidence95[j][0] <= truth && truth <= global.confidence95[j][1]),
    ),
    rejected: tested.length > 0 ? shareOf(tested, ({ groupTest }) => groupTest.pValue < 0.05) : undefined,
  };
}

/** How often the test of groups finds that M2 is larger in the north than in the south. */
export async function powerOf(fit, network, m2Step, runs) {
  const sites = network.sites.map((site) => ({ ...site, m2Step: site.lat > 0 ? m2Step : 0 }));
  const pValues = await simulations({ ...network, sites }, runs, async (input) => {
    return (await fit({ ...input, by: ["latitude:-90/0/90"] })).models[MODEL].groupTest.pValue;
  });
  return shareOf(pValues, (pValue) => pValue < 0.05);
}

/** For each band of 10° at some real positions: how often ±1.96 shrunk errors hold M1 and M2, where no band differs. */
export async function shrunkCoverageOf(fit, sites, runs) {
  const fits = await simulations({ sites, days: 12, m2Spread: 0.001 }, runs, async (input) => {
    return (await fit({ ...input, by: ["latitude:10"], shrink: true })).models[MODEL].groups;
  });
  return Object.keys(fits[0]).map((band) => ({
    band,
    held: TRUTH.map((truth, j) =>
      shareOf(fits, ({ [band]: own }) => Math.abs(own.values[j] - truth) <= 1.96 * own.standardErrors[j]),
    ),
  }));
}

/** Evenly spread through the file's stations. */
export async function airportSites(convert, path, count) {
  const { station, latDeg, lonDeg } = (await convert({ inputs: [path] })).columns();
  const all = [...new Map(station.map((name, row) => [name, { lat: latDeg[row], lon: lonDeg[row] }])).values()];
  return Array.from(
    { length: Math.min(count, all.length) },
    (_, i) => all[Math.floor(i * Math.max(1, all.length / count))],
  );
}
