// The stations' charts, which are most of a page and so get the room that the rest leaves.
import type { Diagnostics } from "../../../fit/plot-data/diagnostics.js";
import { count } from "../../../support/words.js";
import { paragraph } from "../markup.js";
import { stationPicker } from "../stations/station-picker.js";
import type { StationsData } from "../stations/station-view.js";
import { type Part, part } from "./page.js";

/** Those with the fewest rows go first. One of which screening left no row stays, as does the largest. */
function chartsWithin(bytes: number, data: StationsData, { records, stations }: Diagnostics): string {
  const smallestFirst = records.filter(({ rows }) => rows > 0).sort((a, b) => a.rows - b.rows);
  const sizes = new Map(data.stations.map((one) => [one.name, Buffer.byteLength(JSON.stringify(one))]));
  const leftOut = new Set<string>();
  const htmlOfRest = (): string => {
    const charted = smallestFirst.length - leftOut.size;
    const thinned = `Thinned to the ${count(charted)} stations with the most rows, of ${count(stations.length)}.`;
    const rest = data.stations.filter(({ name }) => !leftOut.has(name));
    return (charted < stations.length ? paragraph(thinned) : "") + stationPicker({ ...data, stations: rest });
  };
  let html = htmlOfRest();
  // The first station is also drawn, so the size may change when that one goes.
  while (Buffer.byteLength(html) >= bytes && leftOut.size < smallestFirst.length - 1) {
    let excess = Buffer.byteLength(html) - bytes;
    for (const { name } of smallestFirst.slice(leftOut.size, -1)) {
      leftOut.add(name);
      excess -= sizes.get(name) ?? 0;
      if (excess < 0) break;
    }
    html = htmlOfRest();
  }
  return html;
}

export function stationPart(data: StationsData, diagnostics: Diagnostics, hasGroups: boolean): Part {
  return {
    ...part(
      "Stations",
      "The model's line should follow the reference, and the differences beneath should scatter about zero. Red marks are rows that screening or a doubt dropped, and in a red band no row is left. Drag across either chart, or give dates, to look closer.",
      hasGroups ? paragraph("From here on, each prediction uses the coefficients of its group.") : "",
    ),
    fill: (bytes) => chartsWithin(bytes, data, diagnostics),
  };
}
