// SINEX_TRO 0.01, 1.00 and 2.00: GNSS zenith delays.

import { distanceM, siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition, roundingOf } from "../../observations/positions.js";
import type { Position } from "../../observations/table.js";
import { fullYear, isPlausibleTime, timeOfDayOfYear } from "../../support/calendar.js";
import { listSome } from "../../support/errors.js";
import { stationKey } from "../../support/station-name.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import { PREDICTIONS_MARK } from "../delay-files/delay-file.js";
import { type Format, firstDataLine } from "../format.js";
import { PERCENT } from "../text/encoding.js";
import { eachLine, type Line } from "../text/lines.js";
import { parseDecimal } from "../text/numbers.js";
import { interpretSolution, SINEX_COLUMNS, type Solution } from "./sinex-columns.js";

const LEAST_ROW_BYTES = 40;

/** Two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 51;

/** SITE/ID is approximate, but beyond this it means another place. */
const APPROXIMATE_WITHIN_M = 10_000;

export const MODEL_WEATHER = "its weather comes from a weather model, not from sensors.";

export const sinexTro: Format = {
  label: "SINEX_TRO",
  streams: true,
  recognises: (head) => firstDataLine(head, "*#").startsWith("%=TRO"),
  async read(source, head) {
    const rows = new BatchBuilder(source, SINEX_COLUMNS, LEAST_ROW_BYTES);
    const warnings = new Set<string>();
    const sigmasM: number[] = [];
    let part: SinexPart | undefined;
    let lastLine = 0;
    await eachLine(source, (line) => {
      if (line.split() === 0) return;
      lastLine = line.number;
      const keyword = line.bytes[line.starts[0]] === PERCENT ? line.field(0) : "";
      if (keyword === "%=TRO" && part) {
        throw line.error("a new file starts before %=ENDTRO, so the one above is cut off");
      }
      if (keyword === "%=TRO") part = new SinexPart(rows, (warning) => warnings.add(`${source.name}: ${warning}`));
      else if (keyword.startsWith("%=END")) {
        for (const sigmaM of part?.finish(line) ?? []) sigmasM.push(sigmaM);
        part = undefined;
      } else part?.read(line);
    });
    if (part) throw source.error("%=ENDTRO is missing, so the file is cut off. Fetch it again", lastLine);
    const batch = rows.finish();
    for (const name of SINEX_COLUMNS) if (batch.columns[name]?.every(Number.isNaN)) delete batch.columns[name];
    // A prediction's error is always centimetres.
    if (!head.bytes.includes(PREDICTIONS_MARK)) judgeByErrors(batch, sigmasM);
    return { format: "sinex-tro", batch, warnings: [...warnings] };
  },
};

/** One file from %=TRO to %=ENDTRO. Its blocks come in any order, so values get their meaning only at the end. */
class SinexPart {
  private readonly firstRow: number;
  private readonly solution: Solution = { declared: [], units: [], commented: [], width: 0, values: [], firstLine: 0 };
  private readonly approximate = new Map<string, Position[]>();
  private readonly exact = new Map<string, Position[]>();
  private block = "";
  private heading = "";

  constructor(
    private readonly rows: BatchBuilder,
    private readonly warn: (warning: string) => void,
  ) {
    this.firstRow = rows.length;
  }

  read(line: Line): void {
    const mark = String.fromCharCode(line.bytes[line.starts[0]]);
    if (mark === "+" || mark === "-") [this.block, this.heading] = [mark === "+" ? line.field(0).slice(1) : "", ""];
    else if (mark === "*") {
      this.heading += line.text();
      if (this.block === "TROP/SOLUTION" && this.solution.width === 0 && /TRO?(TOT|WET)/.test(line.text())) {
        this.solution.commented = line.text().replace(/^\W+/, "").split(/\s+/).slice(2);
      }
    } else if (line.count === 1 && line.field(0) === "...") {
      this.warn('a line "..." stands for rows that were left out.');
    } else if (this.block === "TROP/SOLUTION") this.readRow(line);
    else if (this.block === "TROP/DESCRIPTION") this.readDescription(line.text().trim());
    else if (this.block === "SITE/ID") note(this.approximate, line, approximateSite(line.text(), this.heading));
    else if (/^(TROP|SITE)\/(STA_)?COORDINATES$/.test(this.block)) {
      const [xM, yM, zM] = (
        line
          .text()
          .slice(line.ends[0] - line.start)
          .match(/-?\d+\.\d+/g) ?? []
      ).map(Number);
      note(this.exact, line, siteOfXyz(xM, yM, zM));
    }
  }

  private readDescription(text: string): void {
    const [, kind = "NAMES", values] =
      /^(?:SOLUTION_FIELDS\S*|TROPO\s+PARAMETERS?\s+(NAMES|UNITS):?)\s+(.*)$/.exec(text) ?? [];
    if (values && kind === "NAMES") this.solution.declared.push(...values.split(/\s+/));
    if (values && kind === "UNITS") this.solution.units.push(...values.split(/\s+/).map(parseDecimal));
    if (/^SOURCE OF MET\/DATA:?\s+NW[PM]/.test(text)) {
      this.warn(MODEL_WEATHER);
    }
  }

  private readRow(line: Line): void {
    const { solution } = this;
    solution.width ||= Math.max(1, line.count - 2);
    solution.firstLine ||= line.number;
    line.requireFields(solution.width + 2, "this solution block");
    const [, year, day, second] = (/^(\d\d|\d{4}):(\d{1,3}):(\d{1,5}(?:\.\d*)?)$/.exec(line.field(1)) ?? []).map(
      Number,
    );
    const timeMs = timeOfDayOfYear(fullYear(year, PIVOT_YEAR), day) + Math.round(1000 * second);
    if (!isPlausibleTime(timeMs) || second > 86_400) throw line.error("the epoch is no valid year:day:second");
    this.rows.addRow(this.rows.stationAt(line.bytes, line.starts[0], line.ends[0]), timeMs);
    for (let field = 2; field < line.count; field++) {
      solution.values.push(line.value(field, `value in field ${field + 1}`));
    }
  }

  /** Returns the errors of its delays, in metres. */
  finish({ source }: Line): Iterable<number> {
    const { rows, solution } = this;
    if (solution.width === 0) return [];
    const { columns, sigmasM } = interpretSolution(solution, this.warn, (cause) =>
      source.error(cause, solution.firstLine),
    );
    for (const [c, values] of columns.entries()) rows.values[c].set(values, this.firstRow);
    this.placeStations();
    return sigmasM;
  }

  /** X, Y and Z decide, since their order is beyond doubt: BNC writes the latitude under SITE/ID's longitude. */
  private placeStations(): void {
    const contradicted: string[] = [];
    for (const station of this.rows.stations) {
      const key = stationKey(station.name);
      // goGPS writes the point code A without a blank before it.
      const [exact, approximate] = [this.exact, this.approximate].map((list) => list.get(key) ?? list.get(`${key}A`));
      for (const position of exact ?? approximate ?? []) addPosition(station, position);
      if (exact && approximate?.every((position) => distanceM(position, exact[0]) > APPROXIMATE_WITHIN_M)) {
        contradicted.push(station.name);
      }
    }
    if (contradicted.length > 0) {
      this.warn(`the angles in SITE/ID contradict X, Y and Z for ${listSome(contradicted)}. X, Y and Z are used.`);
    }
  }
}

function note(positions: Map<string, Position[]>, line: Line, site: Omit<Position, "origin"> | undefined): void {
  const key = stationKey(line.field(0));
  if (site) {
    positions.set(key, [...(positions.get(key) ?? []), { ...site, origin: line.source.place(line.number) }]);
  }
}

/** Longitude, latitude and height close a SITE/ID line, after a description that may be blank or hold blanks. */
export function approximateSite(text: string, heading: string): Omit<Position, "origin"> | undefined {
  const words = text.trim().split(/\s+/);
  const sexagesimal = /^(-?\d+) (-?\d+) (-?[\d.]+) (-?\d+) (-?\d+) (-?[\d.]+) (-?[\d.]+)$/
    .exec(words.slice(-7).join(" "))
    ?.slice(1);
  if (sexagesimal) {
    const angle = (parts: string[]): number =>
      (parts.join().includes("-") ? -1 : 1) * parts.reduce((sum, part, i) => sum + Math.abs(Number(part)) / 60 ** i, 0);
    return {
      lonDeg: angle(sexagesimal.slice(0, 3)),
      latDeg: angle(sexagesimal.slice(3, 6)),
      heightM: Number(sexagesimal[6]),
    };
  }
  const written = words.slice(words.findLastIndex((word) => !/^-?\d+\.\d+$/.test(word)) + 1).slice(-4);
  const numbers = written.map(Number);
  const [lonDeg, latDeg, heightM] = numbers;
  if (numbers.length < 3 || numbers.every((number) => number === 0)) return undefined;
  return {
    lonDeg,
    latDeg,
    heightM,
    roundingDeg: roundingOf(written.slice(0, 2)),
    aboveSeaLevel: /MSL/.test(heading) && !/ELI|APP_H/.test(heading),
  };
}
