// npm run coverage [-- RUNS [VERDICT_RUNS [ADJUSTMENT_RUNS]]]: how often the default 95 % intervals hold the truth on synthetic networks,
// and how often a verdict is "better" with and without a true gain. A count of 0 leaves its part out.
import * as tropofit from "../dist/index.js";
import { airportSites, powerOf, priorAndGroupsOf, shrunkCoverageOf } from "./adjustment-trials.mjs";
import { ALIKE_STATIONS, CLOUDY_NETWORKS, coverageOf, coverageOfExtra, NETWORKS, starsOf } from "./networks.mjs";
import { NO_DIFFERENCE, shareAdvised, shareOfBetter, trueGain } from "./verdict-trials.mjs";

const { fit } = tropofit;
const runs = Number(process.argv[2] ?? 600);
const verdictRuns = Number(process.argv[3] ?? 100);
const adjustmentRuns = Number(process.argv[4] ?? 200);
/** Two equal files should have 2.5 %, which a hundred runs cannot tell from 5 %. The other trials lie far lower, or count many groups. */
const MORE_RUNS = { "two files": 6 };
const percent = (share) => `${(100 * share).toFixed(1)} %`;

function report(holds, text) {
  if (!holds) process.exitCode = 1;
  console.log(`${holds ? "ok  " : "MISS"} ${text}`);
}

async function tryIntervals() {
  console.log(`${runs} seeded simulations of each SYNTHETIC network. Figures are for M1 and M2.\n`);
  for (const network of NETWORKS) {
    const both = await coverageOf(fit, network, runs);
    report(
      both.every(({ held, width }) => held >= 0.91 && width <= (network.widest ?? 1.6)),
      `held ${both.map(({ held }) => percent(held)).join(", ")}; width ${both.map(({ width }) => width.toFixed(2)).join(", ")}: ${network.name}`,
    );
  }
  for (const network of CLOUDY_NETWORKS) {
    const held = await coverageOfExtra(fit, network, runs);
    report(held >= 0.93, `held ${percent(held)} for an extra that neighbours share: ${network.name}`);
  }
  const stars = await starsOf(fit, ALIKE_STATIONS, runs);
  report(Math.max(...stars) <= 0.07, `stars by chance ${stars.map(percent).join(", ")}: 19 alike stations, 60 days`);
}

async function tryVerdicts() {
  console.log(`\nThe share of verdicts that are "better", in ${verdictRuns} simulations of each, or more.\n`);
  for (const network of NETWORKS) {
    const shares = [];
    for (const [name, trial] of Object.entries(NO_DIFFERENCE)) {
      const ownRuns = verdictRuns * (MORE_RUNS[name] ?? 1);
      const { verdicts, share } = await shareOfBetter(tropofit, trial, network, ownRuns);
      if (verdicts > 0) shares.push({ name, share });
    }
    shares.push({ name: "advised of twenty", share: await shareAdvised(tropofit, network, verdictRuns) });
    const found = await shareOfBetter(tropofit, trueGain(0.05), network, verdictRuns);
    const byChance = shares.map(({ name, share }) => `${name} ${percent(share)}`).join(", ");
    report(
      found.verdicts > 0 && shares.every(({ share }) => share <= 0.05),
      `by chance: ${byChance}; a true gain of 5 %: ${percent(found.share)}: ${network.name}`,
    );
  }
}

async function tryAdjustment() {
  console.log(`\nPriors, the test of groups and shrunk errors, in ${adjustmentRuns} simulations of each.\n`);
  const reference = process.env.TROPOFIT_REFERENCE_DATA;
  for (const count of reference ? [70, 225, 828] : []) {
    const sites = await airportSites(tropofit.convert, `${reference}/data/pwv/airports-2002-2005.csv.gz`, count);
    const bands = await shrunkCoverageOf(fit, sites, adjustmentRuns);
    const least = Math.min(...bands.flatMap(({ held }) => held));
    report(
      least >= 0.88,
      `shrunk errors held ${percent(least)} in the worst of ${bands.length} bands: ${count} airports`,
    );
  }
  for (const network of NETWORKS) {
    const { held, rejected } = await priorAndGroupsOf(fit, network, adjustmentRuns);
    const groups = rejected === undefined ? "one group" : `groups rejected ${percent(rejected)}`;
    report(
      Math.min(...held) >= 0.92 && !(rejected > 0.07),
      `with a prior held ${held.map(percent).join(", ")}; ${groups}: ${network.name}`,
    );
  }
  for (const network of [NETWORKS[0], NETWORKS[6]]) {
    const found = await powerOf(fit, network, 0.004, adjustmentRuns);
    console.log(`     a step of 0.004 in M2 between the hemispheres found in ${percent(found)}: ${network.name}`);
  }
}

if (runs > 0) await tryIntervals();
if (verdictRuns > 0) await tryVerdicts();
if (adjustmentRuns > 0) await tryAdjustment();
