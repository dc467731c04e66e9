// RTKLIB's solution status: $TROP,week,seconds,status,receiver,delay,sigma. In PPP the delay is the total (src/ppp.c), but
// in relative positioning it is the wet one (src/rtkpos.c), whatever the manual says.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { addToHistory } from "../../observations/weather/history.js";
import { DAY_MS, MINUTE_MS } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { median } from "../../support/order-statistics.js";
import { BatchBuilder, standInName } from "../batch-builder.js";
import { MAX_SIGMA_M } from "../delay-errors.js";
import { NoRows } from "../files/file-errors.js";
import { type Format, firstDataLine } from "../format.js";
import { eachLine } from "../text/lines.js";

const GPS_ORIGIN_MS = Date.UTC(1980, 0, 6);
const ROVER = 1;
/** Version 2.4.2 writes an error of zero throughout, so there the start of a pass is told by the clock. */
const START_MS = 30 * MINUTE_MS;
const NO_SOLUTION = 0;
const RINEX_NAME = /^(\w{4})(\d{3}\w\b|\d\d[A-Z]{3}_)/i;
/** A code may be four digits, as in Japan, but so may the start of YYYYMMDD, YYMMDDhh or DDMMYYYY. */
const DATE_NAME = /^((19|20)\d\d|\d\d(0[1-9]|1[0-2])[0-3]\d|([0-3]\d){2}(19|20)\d\d)/;

/** A total delay of PPP. Its error is zero where it is unknown. */
interface Estimate {
  row: number;
  timeMs: number;
  sigmaM: number;
}

export const rtklibStatus: Format = {
  label: "RTKLIB's $TROP",
  streams: true,
  recognises: (head) => /^\$(POS|TROP|CLK|SAT|VELACC)[,;\t]\s*\d{3,4}[,;\t]/i.test(firstDataLine(head, "#%")),
  async read(source) {
    const rows = new BatchBuilder(source, ["ztdM", "producerZwdM"]);
    const station = rows.station("");
    const coordinates: number[][] = [[], [], []];
    const estimates: Estimate[] = [];
    await eachLine(source, (line) => {
      const text = line.text().trim();
      const [, kind, mark] = /^\$(POS|TROP)([,;\t])/i.exec(text) ?? [];
      if (!kind) return;
      const cells = text.split(mark).slice(1, 7).filter(Boolean);
      if (cells.length < 6) throw line.error(`the $${kind} line is incomplete. The file may be cut off`);
      const [week, seconds, status, ...numbers] = cells.map((cell) =>
        line.parse(cell.trim().replace(",", "."), "value"),
      );
      if (/POS/i.test(kind)) {
        for (const [axis, values] of coordinates.entries()) values.push(numbers[axis]);
      } else if (numbers[0] === ROVER) {
        const [, delayM, sigmaM] = numbers;
        const timeMs = line.checkedTime(GPS_ORIGIN_MS + 7 * DAY_MS * week + Math.round(1000 * seconds));
        if (status === NO_SOLUTION || delayM === 0) rows.add(station, timeMs, {});
        else if (delayM > PHYSICAL_RANGES.ztdM[0]) {
          estimates.push({ row: rows.add(station, timeMs, { ztdM: delayM }), timeMs, sigmaM: sigmaM || 0 });
        } else rows.add(station, timeMs, { producerZwdM: delayM });
      }
    });
    if (rows.length === 0) {
      throw new NoRows(source, "no $TROP line", "Let RTKLIB estimate the zenith delay, with pos1-tropopt=est-ztd");
    }
    const [xM, yM, zM] = coordinates.map((values) => median(values.filter(Number.isFinite)));
    const site = siteOfXyz(xM, yM, zM);
    // The file names no station, but is often named after its RINEX file.
    const code = DATE_NAME.test(source.name) ? undefined : RINEX_NAME.exec(source.name)?.[1].toUpperCase();
    rows.stations[station].name =
      code ?? standInName(source.name, site?.latDeg ?? Number.NaN, site?.lonDeg ?? Number.NaN);
    const batch = rows.finishFilled();
    batch.columns.poorDelay = unconverged(estimates, rows.length);
    batch.dropCodes = lessPrecise(estimates, rows.length);
    // Estimates of short sessions differ by more than two positions of one station otherwise may.
    const [fromMs, toMs] = [Math.min, Math.max].map((pick) => batch.timeMs.reduce((a, b) => pick(a, b)));
    if (site) addToHistory(rows.stations[station], { ...site, origin: { name: source.name }, fromMs, toMs });
    const warnings: string[] = [];
    if (batch.columns.producerZwdM) {
      batch.columns.poorDelay?.fill(dropCode("producer-doubts", "delay"));
      warnings.push(
        `${source.name} has wet delays of relative positioning, which on a short baseline stay near their a-priori value, so they count as poor. PPP gives a better reference.`,
      );
    }
    if (estimates.some(({ sigmaM }) => sigmaM === 0)) {
      warnings.push(
        `${source.name} gives its delays an error of zero, as RTKLIB 2.4.2 does, so it does not show when the filter converged. The first ${START_MS / MINUTE_MS} minutes of each pass count as poor.`,
      );
    }
    return { format: "rtklib", batch, warnings };
  },
};

/** The column `poorDelay`. A combined solution runs forward and then backward, and each pass starts afresh. */
function unconverged(estimates: readonly Estimate[], length: number): Float64Array {
  const codes = new Float64Array(length).fill(Number.NaN);
  let [startMs, lastStep] = [Number.NaN, 0];
  for (const [i, { row, timeMs, sigmaM }] of estimates.entries()) {
    const step = i === 0 ? 0 : Math.sign(timeMs - estimates[i - 1].timeMs);
    if (step === 0 || step === -lastStep) startMs = timeMs;
    lastStep = step;
    if (sigmaM > MAX_SIGMA_M) codes[row] = dropCode("producer-doubts", "delay");
    else if (sigmaM === 0 && Math.abs(timeMs - startMs) < START_MS) codes[row] = dropCode("filter-start", "delay");
  }
  return codes;
}

/** Drops all but the most precise pass of each epoch. The errors are no weights, so no later step knows them. */
function lessPrecise(estimates: readonly Estimate[], length: number): Uint8Array {
  const codes = new Uint8Array(length);
  const withErrors = estimates.filter(({ sigmaM }) => sigmaM > 0);
  for (const passes of groupBy(withErrors, ({ timeMs }) => timeMs).values()) {
    for (const { row } of passes.sort((a, b) => a.sigmaM - b.sigmaM).slice(1)) codes[row] = dropCode("duplicate");
  }
  return codes;
}
