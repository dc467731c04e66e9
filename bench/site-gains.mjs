// Prints the site model's gains that the docs quote, and fails if its verdicts do not come true on later rows.
// It needs the folder of reference data.
import { join } from "node:path";
import * as tropofit from "../dist/index.js";
import { groupBy } from "../dist/support/collections.js";
import { forwardTrials, LENGTHS, summaryOf } from "./forward-trials.mjs";
import {
  completeRows,
  FOUR_FOLDS,
  linesOf,
  referenceData,
  runTrials,
  setsIn,
  suominetIn,
  TWO_WEEKS,
} from "./site-trials.mjs";

/** Of the verdicts "better" without a doubt, this share must come true. */
const TARGET = 0.9;
const LONG_RECORDS = ["SA46", "P014", "MUMBAI", "BRISBANE"];
/** The other records last two years at most, so fewer later months must do. */
const LATER_MONTHS_OF_OTHERS = 3;

const data = referenceData();
const grid = join(data, "grids/gpt2_5w.grd");
const sets = setsIn(data);
const rounded = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, Number(value.toFixed(1))]));

const heldOut = {};
for (const [name, set] of Object.entries(sets)) {
  const lines = await linesOf(tropofit, set, grid);
  for (const [label, trials] of Object.entries({ "four folds": FOUR_FOLDS, "two weeks": TWO_WEEKS })) {
    heldOut[`${name}, ${label}`] = rounded(await runTrials(tropofit, lines, trials));
  }
}
console.table(heldOut);

const suominet = suominetIn(data, "SA46*", "P014*", "AZAMdy_201[23]", "KITT*");
const trials = [];
for (const set of [suominet, sets.reanalysis, sets.Brisbane, sets.soundings]) {
  const lines = await linesOf(tropofit, set, grid);
  for (const [station, rows] of groupBy(completeRows(lines), (row) => row.station)) {
    const laterMonths = LONG_RECORDS.includes(station) ? undefined : LATER_MONTHS_OF_OTHERS;
    for (const [length, stretch] of Object.entries(LENGTHS)) {
      const own = await forwardTrials(tropofit, { ...lines, rows }, stretch, laterMonths);
      trials.push(...own.map((trial) => ({ ...trial, length })));
    }
  }
}

function show(title, own, keyOf) {
  console.log(`\nForward in time: ${title}`);
  console.table(Object.fromEntries([...groupBy(own, keyOf)].map(([key, some]) => [key, rounded(summaryOf(some))])));
}
const long = trials.filter(({ station }) => LONG_RECORDS.includes(station));
const others = trials.filter((trial) => !long.includes(trial));
show(LONG_RECORDS.join(", "), long, ({ length }) => length);
show("each of them", long, ({ station, length }) => `${station}, ${length}`);
show("other stations", others, ({ length }) => length);

for (const { station, length, from, verdict, doubts, claimedPct, realPct } of trials) {
  if (verdict !== "better" || doubts.length > 0 || realPct > 0) continue;
  console.log(`${station}, ${length} from ${from}, claimed ${claimedPct.toFixed(1)} % and got ${realPct.toFixed(1)} %`);
}
const { undoubted, undoubtedTrue } = summaryOf(long);
const holds = undoubted > 0 && undoubtedTrue >= TARGET * undoubted;
console.log(`${holds ? "ok  " : "MISS"} ${undoubtedTrue} of ${undoubted} verdicts "better" without a doubt came true`);
if (!holds) process.exitCode = 1;
