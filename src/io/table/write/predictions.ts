import { FLAG_COMBINATIONS, flagsIn } from "../../../models/runtime/flags.js";
import type { PredictionRow } from "../../../models/runtime/prediction.js";
import { SLANT_KEYS } from "../../../models/runtime/slant.js";
import type { PredictedSeries } from "../../../observations/delays/predicted-series.js";
import { isoTime } from "../../../support/calendar.js";
import { textCell } from "../../../support/text-cell.js";
import { asCells, csvPieces, numberCell, type StationRows } from "./csv.js";

const PIECE_LENGTH = 2 ** 18;

/** "backgroundZwdM" gives "background_zwd_m". */
const headerOf = (keys: readonly string[]): string =>
  `${[...keys, "flags", "source"].join(",").replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}\n`;

export function pointCsv({ flags, source, ...values }: PredictionRow): string {
  const cells = Object.values(values).map((value) => (typeof value === "string" ? textCell(value) : numberCell(value)));
  return `${headerOf(Object.keys(values))}${[...cells, flags.join(";"), source].join(",")}\n`;
}

export function seriesCsv(stations: Iterable<PredictedSeries>, withSlant: boolean): Generator<Buffer> {
  const keys = ["station", "time", "zwdM", "sigmaM", "backgroundZwdM", "model", "group"];
  const texts = Array.from({ length: FLAG_COMBINATIONS }, (_, bits) => flagsIn(bits).join(";"));
  function* rows(): Generator<StationRows> {
    for (const { name, timeMs, zwdM, sigmaM, backgroundZwdM, links, linkIndices, group, slant, flags } of stations) {
      const model = { texts: links.map(({ correction }) => correction.name), indices: linkIndices };
      const source = { texts: links.map((link) => link.source), indices: linkIndices };
      const cells = [zwdM, sigmaM, backgroundZwdM, model, asCells(group), ...slant, { texts, indices: flags }, source];
      yield { name, timeMs, cells };
    }
  }
  return csvPieces(headerOf(withSlant ? [...keys, ...SLANT_KEYS] : keys), rows());
}

export function* predictionRows(stations: Iterable<PredictedSeries>): Generator<PredictionRow> {
  for (const { name, timeMs, zwdM, sigmaM, backgroundZwdM, links, linkIndices, group, slant, flags } of stations) {
    for (let i = 0; i < timeMs.length; i++) {
      const row: PredictionRow = {
        station: name,
        time: isoTime(timeMs[i]),
        zwdM: zwdM[i],
        sigmaM: Number.isNaN(sigmaM[i]) ? null : sigmaM[i],
        backgroundZwdM: backgroundZwdM[i],
        model: links[linkIndices[i]].correction.name,
        group: group.texts[group.indices[i]],
        flags: flagsIn(flags[i]),
        source: links[linkIndices[i]].source,
      };
      for (const [k, values] of slant.entries()) row[SLANT_KEYS[k]] = values[i];
      yield row;
    }
  }
}

/** An array with one prediction a line, in pieces. */
export function* predictionsJson(rows: Iterable<PredictionRow>): Generator<string> {
  let piece = "";
  let before = "[";
  for (const row of rows) {
    piece += `${before}${JSON.stringify(row)}\n`;
    before = ",";
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield `${piece}]\n`;
}
