// The ztd_ files of PRIDE PPP-AR, as src/lsq/lsq_rcv_prmt.f90 in PrideLab/PRIDE-PPPAR writes them. They have no position.

import { timeOfParts } from "../../support/calendar.js";
import { BatchBuilder, fileStem } from "../batch-builder.js";
import { dataLines, type Format } from "../format.js";
import { eachLine } from "../text/lines.js";
import { tidied } from "../text/numbers.js";

/** Date and time, then the dry delay, the initial wet delay and its correction. Before version 2.1 a name comes first. */
const FIELDS = 9;

export const pride: Format = {
  label: "PRIDE PPP-AR's ztd_",
  streams: true,
  recognises(head) {
    const lines = dataLines(head, "");
    return (
      /^Zenith Tropospheric Delay\s+COMMENT/i.test(lines[0] ?? "") ||
      lines.some((line) => /^\*\s*Year\s.*ZDD\s+ZWDini\s+ZWDcor/i.test(line))
    );
  },
  async read(source) {
    const rows = new BatchBuilder(source, ["ztdM", "producerZwdM"]);
    let name = /^ztd_\d{7}_(\w{4})/i.exec(source.name)?.[1] ?? fileStem(source.name);
    let inHeader = true;
    await eachLine(source, (line) => {
      if (line.split() === 0) return;
      const text = line.text();
      const named = /^\s*(\S+)\s+STATION$/i.exec(text);
      if (named) name = named[1];
      if (named || /\sCOMMENT$/i.test(text)) inHeader = true;
      if (/END\s+OF\s+HEADER$|^\s*\*/i.test(text)) inHeader = false;
      else if (!inHeader) {
        const first = line.count > FIELDS ? 1 : 0;
        line.requireFields(FIELDS + first, "a ztd_ file");
        const numbers = line.values(first);
        const [dryM, initialM, correctionM] = numbers.slice(6);
        // Without a correction, nothing was estimated.
        const wetM = correctionM === 0 ? Number.NaN : tidied(initialM + correctionM);
        const station = rows.station((first ? line.field(0) : name).toUpperCase());
        rows.add(station, line.checkedTime(timeOfParts(numbers)), { ztdM: tidied(dryM + wetM), producerZwdM: wetM });
      }
    });
    return { format: "pride", batch: rows.finish() };
  },
};
