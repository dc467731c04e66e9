// COST-716, version 2, in which E-GVAP exchanges GNSS delays. Each station has a header and then its samples. A header's
// lines are told by their form, since some may be blank.

import { ZERO_CELSIUS_K } from "../../models/atmosphere/constants.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { addPosition, roundingOf } from "../../observations/positions.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, MONTH_NAMES, timeOfDate } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import { dataLines, type Format } from "../format.js";
import { eachLine, type Line } from "../text/lines.js";
import { tidied } from "../text/numbers.js";
import { MODEL_WEATHER } from "./sinex-tro.js";

/** A value at or below its mark is missing. */
const [GAP_MARK, HEIGHT_GAP_MARK] = [-9.9, -999];
const SIGNATURE = /^COST-716\s+V/i;
const POSITION = /^(-?\d+\.\d{3,}\s*){4,5}$/;
const FIRST_TIME = /^(\d\d?)-([a-z]{3})-(\d{4})\s+(\d\d?):/i;
const SAMPLE = /^(\d+)\s+(\d+)\s+(\d+)\s+([\da-f]{8})(.*)/i;
/** The source of the weather closes the line that names the centre and its software. */
const MODEL_SOURCE = /\sNWP(\/\S*)?$/i;
/** A sample's flags, as Geoscience Australia's Ginan writes them. */
const MEASURED_WEATHER_FLAG = 1 << 5;
const POOR_FLAG = 1 << 6;
const FLAGS_INVALID = 1 << 31;

interface Block {
  station?: number;
  /** The date of the last sample, and its time, from which the next one's date follows. */
  dayMs: number;
  lastMs: number;
  announced: number;
  samples: number;
  line: number;
  /** What the header says, which holds for samples without valid flags. */
  namesModel?: boolean;
  hasModelWeather?: boolean;
}

export const cost716: Format = {
  label: "E-GVAP's COST-716",
  streams: true,
  recognises: (head) =>
    dataLines(head, "-")
      .slice(0, 5)
      .some((line) => SIGNATURE.test(line)),
  async read(source) {
    const rows = new BatchBuilder(source, [
      "ztdM",
      "producerZwdM",
      "pressureHpa",
      "temperatureC",
      "humidityPct",
      "poorDelay",
    ]);
    const blocks: Block[] = [];
    const sigmasM: number[] = [];
    await eachLine(source, (line) => {
      const text = line.text().trim();
      const block = blocks.at(-1);
      if (SIGNATURE.test(text)) {
        blocks.push({ dayMs: Number.NaN, lastMs: Number.NaN, announced: 0, samples: 0, line: line.number });
      } else if (block?.station !== undefined && SAMPLE.test(text))
        sigmasM.push(readSample(line, block, block.station, rows));
      else if (block?.samples === 0 && text !== "") readHeader(line, block, rows);
    });
    const short = blocks.find(({ samples, announced }) => samples < announced);
    const warnings = short
      ? [
          `${source.name}, line ${short.line}: this station has ${short.samples} of its ${plural(short.announced, "sample")}, so the file may be cut off.`,
        ]
      : [];
    if (blocks.some((block) => block.hasModelWeather)) warnings.push(`${source.name}: ${MODEL_WEATHER}`);
    return { format: "cost-716", batch: judgeByErrors(rows.finishFilled(), sigmasM), warnings };
  },
};

function readHeader(line: Line, block: Block, rows: BatchBuilder): void {
  const text = line.text().trim();
  const [, day, month, year, hour] = FIRST_TIME.exec(text) ?? [];
  if (block.station === undefined) block.station = rows.station(text.split(/\s+/)[0]);
  else if (POSITION.test(text)) {
    const numbers = text.match(/-?\d+\.\d+/g) ?? [];
    const [latDeg, lonDeg, heightM] = numbers.map(Number);
    // An unknown position is written as nines.
    if (Math.abs(latDeg) <= 90 && heightM > HEIGHT_GAP_MARK) {
      addPosition(rows.stations[block.station], {
        latDeg,
        lonDeg,
        heightM,
        roundingDeg: roundingOf(numbers.slice(0, 2)),
        origin: line.source.place(line.number),
      });
    }
  } else if (day) {
    block.dayMs = timeOfDate(
      Number(year),
      1 + MONTH_NAMES.findIndex((name) => name.toLowerCase() === month.toLowerCase()),
      Number(day),
    );
    block.lastMs = block.dayMs + Number(hour) * HOUR_MS;
  } else if (/^-?\d{1,4}$/.test(text)) block.announced = Number(text);
  else if (MODEL_SOURCE.test(text)) block.namesModel = true;
}

/** Returns the error of its delay, in metres. */
function readSample(line: Line, block: Block, station: number, rows: BatchBuilder): number {
  const [, hour, minute, second, flags, rest = ""] = SAMPLE.exec(line.text().trim()) ?? [];
  const written = rest
    .trim()
    .split(/\s+|(?=-)/)
    .slice(0, 8);
  if (written.length < 8) throw line.error("the sample is incomplete. The file is cut off or damaged");
  const [totalMm, sigmaMm, wetMm, , pressureHpa, temperatureK, humidityPct] = written
    .slice(0, 7)
    .map((number) => line.parse(number, "value"))
    .map((value) => (value <= GAP_MARK ? Number.NaN : value));
  const clockMs = HOUR_MS * Number(hour) + MINUTE_MS * Number(minute) + 1000 * Number(second);
  if (block.dayMs + clockMs < block.lastMs - DAY_MS / 2) block.dayMs += DAY_MS;
  block.lastMs = line.checkedTime(block.dayMs + clockMs);
  block.samples++;
  const bits = Number.parseInt(flags, 16);
  const areValid = (bits & FLAGS_INVALID) === 0;
  const isPoor = areValid && (bits & POOR_FLAG) !== 0;
  const isModelled = areValid ? (bits & MEASURED_WEATHER_FLAG) === 0 : block.namesModel;
  if (isModelled && [pressureHpa, temperatureK, humidityPct].some(Number.isFinite)) block.hasModelWeather = true;
  rows.add(station, block.lastMs, {
    ztdM: tidied(totalMm / 1000),
    producerZwdM: tidied(wetMm / 1000),
    pressureHpa,
    temperatureC: tidied(temperatureK - ZERO_CELSIUS_K),
    humidityPct,
    poorDelay: isPoor ? dropCode("producer-doubts", "delay") : Number.NaN,
  });
  return sigmaMm / 1000;
}
