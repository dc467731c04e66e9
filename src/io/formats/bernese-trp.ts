// The troposphere estimates of the Bernese GNSS Software. CORR_U corrects an a-priori model that may hold a wet part, so
// only TOTAL_U is read.

import { timeOfParts } from "../../support/calendar.js";
import { sumOf } from "../../support/collections.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import type { Format } from "../format.js";
import { eachLine } from "../text/lines.js";

const HEADER = /^\s*STATION\s+NAME\s.*MOD_U\s+CORR_U\s+SIGMA_U\s+TOTAL_U/i;
const EPOCH = /(?<=\s)\d{4}(\s+\d\d?){5}(?=\s)/g;
const NONSENSE_M = 9.99;

/** A name may be followed by its DOMES number. */
export function berneseName(words: readonly string[]): string {
  return words.filter((word, i) => i === 0 || !/^\d{5}[MS]\d{3}$/i.test(word)).join(" ");
}

export const berneseTrp: Format = {
  label: "Bernese's .TRP",
  streams: true,
  recognises: ({ lines }) => lines.slice(0, 40).some((line) => HEADER.test(line)),
  async read(source) {
    const rows = new BatchBuilder(source, ["ztdM"]);
    const sigmasM: number[] = [];
    let inRows = false;
    await eachLine(source, (line) => {
      const text = line.text();
      const epochs = [...text.matchAll(EPOCH)];
      inRows ||= HEADER.test(text);
      // Joined files repeat the header, none of whose lines has a decimal number at its end.
      if (!inRows || (epochs.length === 0 && !/\d\.\d{4}/.test(text) && !(line.unterminated && text !== ""))) return;
      const last = epochs.at(-1);
      const numbers = last
        ? text
            .slice(last.index + last[0].length)
            .trim()
            .split(/\s+/)
        : [];
      if (numbers.length < 4) throw line.error("the row lacks its epoch or TOTAL_U. The file is cut off or damaged");
      line.requireWhole();
      const [, correctionM, sigmaM, totalM] = numbers.slice(0, 4).map((number) => line.parse(number, "value"));
      const words = text.slice(0, epochs[0].index).trim().split(/\s+/);
      if (words.length > 1 && /^[a-z]$/i.test(words[words.length - 1])) words.pop();
      // With two epochs, the estimate holds for the time between them.
      const timeMs = sumOf(epochs, ([epoch]) => timeOfParts(epoch.split(/\s+/).map(Number))) / epochs.length;
      const isEstimate = totalM < NONSENSE_M && (correctionM !== 0 || sigmaM !== 0);
      rows.add(rows.station(berneseName(words)), line.checkedTime(timeMs), isEstimate ? { ztdM: totalM } : {});
      sigmasM.push(isEstimate ? sigmaM : Number.NaN);
    });
    return { format: "bernese-trp", batch: judgeByErrors(rows.finish(), sigmasM) };
  },
};
