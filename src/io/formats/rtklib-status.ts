// RTKLIB's solution status: $TROP,week,seconds,status,receiver,delay,sigma. In PPP the delay is the total (src/ppp.c), but
// in relative positioning it is the wet one (src/rtkpos.c), whatever the manual says.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { addToHistory } from "../../observations/weather/history.js";
import { DAY_MS } from "../../support/calendar.js";
import { median } from "../../support/order-statistics.js";
import { BatchBuilder } from "../batch-builder.js";
import { NoRows } from "../files/file-errors.js";
import { dataLines, type Format } from "../format.js";
import { standInName } from "../table/stand-in-name.js";
import { eachLine } from "../text/lines.js";

const GPS_ORIGIN_MS = Date.UTC(1980, 0, 6);
const ROVER = 1;
/** Until its error is below this, a filter has not converged. */
const MAX_SIGMA_M = 0.02;

export const rtklibStatus: Format = {
  label: "RTKLIB's $TROP",
  streams: true,
  recognises: (head) => /^\$(POS|TROP|CLK|SAT|VELACC)[,;\t]\s*\d{3,4}[,;\t]/i.test(dataLines(head, "#%")[0] ?? ""),
  async read(source) {
    const rows = new BatchBuilder(source, ["ztdM", "producerZwdM", "poorDelay"]);
    const station = rows.station("");
    const coordinates: number[][] = [[], [], []];
    await eachLine(source, (line) => {
      const text = line.text().trim();
      const [, kind, mark] = /^\$(POS|TROP)([,;\t])/i.exec(text) ?? [];
      if (!kind) return;
      const cells = text.split(mark).slice(1, 7).filter(Boolean);
      if (cells.length < 6) throw line.error(`the $${kind} line is incomplete. The file may be cut off`);
      const [week, seconds, , ...numbers] = cells.map((cell) => line.parse(cell.trim().replace(",", "."), "value"));
      if (/POS/i.test(kind)) {
        for (const [axis, values] of coordinates.entries()) values.push(numbers[axis]);
      } else if (numbers[0] === ROVER) {
        const [, delayM, sigmaM] = numbers;
        const poorDelay = sigmaM > MAX_SIGMA_M ? dropCode("producer-doubts", "delay") : Number.NaN;
        const values = delayM > PHYSICAL_RANGES.ztdM[0] ? { ztdM: delayM, poorDelay } : { producerZwdM: delayM };
        rows.add(station, line.checkedTime(GPS_ORIGIN_MS + 7 * DAY_MS * week + Math.round(1000 * seconds)), values);
      }
    });
    if (rows.length === 0) {
      throw new NoRows(
        source.error("it has no $TROP line. Let RTKLIB estimate the zenith delay, with pos1-tropopt=est-ztd").message,
      );
    }
    const [xM, yM, zM] = coordinates.map((values) => median(values.filter(Number.isFinite)));
    const site = siteOfXyz(xM, yM, zM);
    // The file names no station, but is often named after its RINEX file.
    const code = /^(\w{4})(\d{3}\w\b|\d\d[A-Z]{3}_)/i.exec(source.name)?.[1].toUpperCase();
    rows.stations[station].name =
      code ?? standInName(source.name, site?.latDeg ?? Number.NaN, site?.lonDeg ?? Number.NaN);
    const batch = rows.finishFilled();
    // Estimates of short sessions differ by more than two positions of one station otherwise may.
    const [fromMs, toMs] = [Math.min, Math.max].map((pick) => batch.timeMs.reduce((a, b) => pick(a, b)));
    if (site) addToHistory(rows.stations[station], { ...site, origin: { name: source.name }, fromMs, toMs });
    const doubt = `${source.name} has wet delays of relative positioning, which on a short baseline stay near their a-priori value. PPP gives a better reference.`;
    return { format: "rtklib", batch, warnings: batch.columns.producerZwdM ? [doubt] : [] };
  },
};
