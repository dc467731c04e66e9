// The site model fitted to one stretch of a real record and judged on all later rows, through the public interface alone.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A stretch of `months` starts every `everyMonths`, from the record's first month. */
export const LENGTHS = {
  "3 months": { months: 3, everyMonths: 3 },
  "6 months": { months: 6, everyMonths: 3 },
  "1 year": { months: 12, everyMonths: 3 },
  "3 years": { months: 36, everyMonths: 6 },
};
/** A stretch needs rows in this share of its months. */
const FILLED = 0.75;

const monthOf = ({ time }) => 12 * time.getUTCFullYear() + time.getUTCMonth();
const monthsIn = (rows) => new Set(rows.map(monthOf)).size;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** One trial for each stretch of one station's rows that is followed by rows in `laterMonths` months. */
export async function forwardTrials({ fit, validate }, { header, rows }, { months, everyMonths }, laterMonths = 12) {
  const folder = mkdtempSync(join(tmpdir(), "tropofit-forward-"));
  const inputOf = (own) => {
    const path = join(folder, "rows.csv");
    writeFileSync(path, [header, ...own.map(({ line }) => line)].join("\n"));
    return { inputs: [path] };
  };
  const ofSite = ({ comparisons }) =>
    comparisons.find(({ model, group, against }) => model === "site" && group === null && against === "published");
  const trials = [];
  for (let first = monthOf(rows[0]); ; first += everyMonths) {
    const fitted = rows.filter((row) => monthOf(row) >= first && monthOf(row) < first + months);
    const later = rows.filter((row) => monthOf(row) >= first + months);
    if (monthsIn(later) < laterMonths) break;
    if (monthsIn(fitted) < FILLED * months) continue;
    const coefficients = await fit({ ...inputOf(fitted), model: ["site"] });
    const claim = ofSite(coefficients);
    trials.push({
      station: rows[0].station,
      from: fitted[0].time.toISOString().slice(0, 7),
      claimedPct: claim?.gainPct,
      verdict: claim?.verdict,
      doubts: coefficients.doubts.map(({ kind }) => kind),
      realPct: ofSite(await validate({ ...inputOf(later), coefficients })).gainPct,
    });
  }
  rmSync(folder, { recursive: true });
  return trials;
}

/** A verdict came true if the model beat the published values on the later rows. */
export function summaryOf(trials) {
  const real = trials.map(({ realPct }) => realPct);
  const better = trials.filter(({ verdict }) => verdict === "better");
  const undoubted = better.filter(({ doubts }) => doubts.length === 0);
  const countTrue = (own) => own.filter(({ realPct }) => realPct > 0).length;
  return {
    fits: trials.length,
    realPct: mean(real),
    worstPct: Math.min(...real),
    claimedPct: mean(trials.flatMap(({ claimedPct }) => claimedPct ?? [])),
    better: better.length,
    betterTrue: countTrue(better),
    undoubted: undoubted.length,
    undoubtedTrue: countTrue(undoubted),
  };
}
