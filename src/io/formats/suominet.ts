// SuomiNet's total delays with surface weather: .plt (7 or 10 fields), .plot (14 fields) and the network's .PWV.
import { DAY_MS, isPlausibleTime, MINUTE_MS, timeOfDate, timeOfParts } from "../../support/calendar.js";
import { BatchBuilder } from "../batch-builder.js";
import { dataLines, type Format, firstDataLine } from "../format.js";
import { toNative } from "../table/columns/units.js";
import { parseTime } from "../table/time/dates.js";
import { eachLine, type Line } from "../text/lines.js";

const LEAST_ROW_BYTES = { plt: 45, plot: 80, pwv: 70 };
const COMMENT_MARKS = "#%!";
const MILLIMETRE = { scale: 1e-3, offset: 0 };
const COLUMNS = ["ztdM", "pressureHpa", "temperatureC", "humidityPct", "producerZwdM"] as const;

const PWV_HEADER =
  /^Site\s+PWVmidTim\s+Duration\s+PW\s+FMerr\s+Wdelay\s+Mdelay\s+Tdelay\s+KFAC\s+Press\s+Temp\s+Rhum\b/i;
const PWV_ROW = /^\S+\s+\d{8}\/\d{4}(\s+-?\d+\.\d+){11}(\s+[a-z]){0,2}$/i;
/** Without the two letters that close a row. */
const PWV_FIELDS = 13;

/** -9.9 is a gap in some columns but a real temperature, and 999.0 a gap in the humidity but a real pressure. */
function addValues(line: Line, rows: BatchBuilder, row: number, delayField: number, pressureField: number): void {
  const kept = (value: number, valid: boolean): number => (valid ? value : Number.NaN);
  const totalMm = line.value(delayField, "total delay");
  const pressureHpa = line.value(pressureField, "pressure");
  const temperatureC = line.value(pressureField + 1, "temperature");
  const humidityPct = line.value(pressureField + 2, "humidity");
  // A gap is written as -9.9, or as a larger number of nines.
  rows.values[0][row] = kept(toNative(totalMm, MILLIMETRE), totalMm !== -9.9 && totalMm > -99);
  rows.values[1][row] = kept(pressureHpa, pressureHpa > 0);
  rows.values[2][row] = kept(temperatureC, temperatureC > -99 && temperatureC < 999);
  rows.values[3][row] = kept(humidityPct, humidityPct >= 0 && humidityPct < 999);
}

export const suominetPlt: Format = {
  label: "SuomiNet's .plt",
  streams: true,
  recognises: (head) => /^\d{1,3}\.\d{3,}(\s+-?\d+(\.\d+)?){6}((\s+\S+){3})?$/.test(firstDataLine(head, COMMENT_MARKS)),
  async read(source) {
    const [, name, year] =
      /^([A-Za-z0-9]{4}).*?(?<!\d)((?:19|20)\d\d)(?!\d)/.exec(source.name) ??
      /^([A-Za-z0-9]{4})((?:19|20)\d\d)\D/.exec(source.name) ??
      [];
    if (!name) {
      throw source.error(
        "a SuomiNet .plt file has its station and year only in its name. Name it like SA46dy_2016.plt",
      );
    }
    const rows = new BatchBuilder(source, COLUMNS.slice(0, -1), LEAST_ROW_BYTES.plt);
    const station = rows.station(name);
    const [startMs, endMs] = [0, 1].map((later) => timeOfDate(Number(year) + later, 1, 1));
    let lastMs = startMs;
    await eachLine(source, (line) => {
      if (!line.splitData(COMMENT_MARKS)) return;
      line.requireFields(line.count > 7 ? 10 : 7, "a SuomiNet .plt file");
      // Five decimals of a day are 0.9 s, and the epochs fall on whole minutes.
      const timeMs = startMs + Math.round((line.value(0, "day of year") - 1) * (DAY_MS / MINUTE_MS)) * MINUTE_MS;
      if (!(timeMs >= startMs && timeMs <= endMs)) {
        throw line.error(`${year} has no day ${line.field(0)}. Is the year in the file's name right?`);
      }
      if (timeMs < lastMs - 180 * DAY_MS) {
        throw line.error("the days start again, as if several years were joined. Give each year as its own file");
      }
      lastMs = timeMs;
      addValues(line, rows, rows.addRow(station, timeMs), 3, 4);
    });
    return { format: "suominet", batch: rows.finish() };
  },
};

export const suominetPlot: Format = {
  label: "SuomiNet's .plot",
  streams: true,
  recognises: (head) =>
    /^\S+\s+\d{4}-\d\d-\d\dT\d\d:\d\d(\s+-?\d+(\.\d+)?){9,12}$/.test(firstDataLine(head, COMMENT_MARKS)) &&
    !head.lines.slice(0, 20).some((line) => /^\W*(station|site)\b/i.test(line)),
  async read(source) {
    const rows = new BatchBuilder(source, COLUMNS, LEAST_ROW_BYTES.plot);
    await eachLine(source, (line) => {
      if (!line.splitData(COMMENT_MARKS)) return;
      line.requireFields(14, "a SuomiNet .plot file");
      const timeMs = parseTime(line.field(1));
      if (!isPlausibleTime(timeMs)) throw line.error("the second field is no valid YYYY-MM-DDThh:mm");
      const row = rows.addRow(rows.stationAt(line.bytes, line.starts[0], line.ends[0]), timeMs);
      addValues(line, rows, row, 5, 7);
      const wetMm = line.value(4, "wet delay");
      rows.values[4][row] = wetMm > -99 ? toNative(wetMm, MILLIMETRE) : Number.NaN;
    });
    return { format: "suominet", batch: rows.finish() };
  },
};

export const suominetPwv: Format = {
  label: "SuomiNet's .PWV",
  streams: true,
  recognises(head) {
    const lines = dataLines(head, COMMENT_MARKS);
    return PWV_ROW.test(lines[0] ?? "") || lines.slice(0, 5).some((line) => PWV_HEADER.test(line));
  },
  async read(source, head) {
    const rows = new BatchBuilder(source, COLUMNS, LEAST_ROW_BYTES.pwv);
    let inTitle = !PWV_ROW.test(firstDataLine(head, COMMENT_MARKS));
    await eachLine(source, (line) => {
      if (!line.splitData(COMMENT_MARKS)) return;
      const time = line.count > 1 ? line.field(1) : "";
      // Joined files repeat both lines of the header.
      if (/^(PWVmidTim|Y+MMDD\/HHMM)$/i.test(time)) inTitle = false;
      else if (!inTitle) readPwvRow(line, time, rows);
    });
    return { format: "suominet", batch: rows.finish() };
  },
};

function readPwvRow(line: Line, time: string, rows: BatchBuilder): void {
  if (line.count < PWV_FIELDS || line.count > PWV_FIELDS + 2)
    line.requireFields(PWV_FIELDS + 2, "a SuomiNet .PWV file");
  const parts = /^(\d{4})(\d\d)(\d\d)\/(\d\d)(\d\d)$/.exec(time)?.slice(1).map(Number);
  const timeMs = line.checkedTime(parts ? timeOfParts([...parts, 0]) : Number.NaN);
  const row = rows.addRow(rows.stationAt(line.bytes, line.starts[0], line.ends[0]), timeMs);
  addValues(line, rows, row, 7, 9);
  const wetMm = line.value(5, "wet delay");
  rows.values[4][row] = wetMm !== -9.9 && wetMm > -99 ? toNative(wetMm, MILLIMETRE) : Number.NaN;
}
