// What became of each column of the tables that were read.
import { NO_TIMES, type TableReading } from "../../observations/table-readings.js";
import { listSome } from "../../support/errors.js";
import { agree, count } from "../../support/words.js";
import { renderSections } from "../tables/plain-text.js";
import type { Section } from "../tables/section.js";
import { textColumns } from "../tables/section.js";

const LAYOUTS_SHOWN = 5;
const LEFT_SHOWN = 40;

export function readingSections(readings: readonly TableReading[]): Section[] {
  const sections = readings
    .slice(0, LAYOUTS_SHOWN)
    .map(({ files, example, service, timezone, timezoneFrom, columns }): Section => {
      const numbered = columns.map((column, c) => ({ ...column, number: `#${c + 1}` }));
      const left = numbered
        .filter(({ field }) => field === null)
        .map(({ name, number }) => (name === number ? name : `${name} (${number})`));
      return {
        title: `Columns of ${example}${files > 1 ? ` and ${count(files - 1, "other file")}` : ""}${service ? `, from ${service}` : ""}`,
        columns: textColumns("", "column", "read as", "unit"),
        rows: numbered.flatMap(({ number, name, field, unit }) =>
          field === null ? [] : [[number, name, field, unit ?? ""]],
        ),
        notes: [
          ...(timezone === NO_TIMES ? [] : [`Times: ${timezone}, ${timezoneFrom}.`]),
          ...(left.length > 0 ? [`Left unread: ${listSome(left, LEFT_SHOWN)}.`] : []),
        ],
      };
    });
  const more = readings.length - sections.length;
  return more > 0
    ? [...sections, { title: `${count(more, "more layout")} ${agree(more, "is", "are")} in the result's readings.` }]
    : sections;
}

/** For a run that lacks a field. Empty if no table was read. */
export function describeReadings(readings: readonly TableReading[]): string[] {
  return readings.length > 0 ? [renderSections(readingSections(readings)).trimEnd()] : [];
}
