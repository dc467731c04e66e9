// What other cells of a row say about its time and its weather.
import { quote } from "../../support/errors.js";
import { agree, plural } from "../../support/words.js";
import { spellingsOf } from "./columns/fields.js";
import type { Layout } from "./layout.js";
import type { TableRow } from "./table-row.js";
import { isInOtherZone, metarClockMs } from "./time/metar-times.js";

const SOURCE = /^(data)?source$/;
const MODEL = /mosmix|forecast|model(?:l?ed)?(?![\s_-]*\d)|reanalys|nwp|era-?5|merra|ecmwf|\bgfs|hrrr/i;

/** The columns that say where weather came from, each with a column of weather that it speaks of. */
function sourceColumns({ matches, head: { words } }: Layout): { source: number; value: number }[] {
  return [...matches.byField.values()].flatMap(({ field, name, index }) => {
    if (!field.isWeather) return [];
    const ownNames = spellingsOf(name).map(({ word }) => `${word}source`);
    const own = words.findIndex((word) => ownNames.includes(word));
    const source = own < 0 ? words.findIndex((word) => SOURCE.test(word)) : own;
    return source < 0 ? [] : [{ source, value: index }];
  });
}

export class RowChecks {
  private readonly sources: ReturnType<typeof sourceColumns>;
  private readonly metar: number;
  private readonly metars: { index: number; line: number; clockMs: number }[] = [];
  private modelled: { rows: number; source: string; line: number } | undefined;

  constructor(layout: Layout) {
    this.sources = sourceColumns(layout);
    this.metar = layout.head.words.indexOf("metar");
  }

  /** Whether it must see every row. */
  get isNeeded(): boolean {
    return this.sources.length > 0 || this.metar >= 0;
  }

  /** The columns that it looks at, each with its purpose. */
  get columns(): { index: number; field: string }[] {
    return [
      ...this.sources.map(({ source }) => ({ index: source, field: "quality" })),
      { index: this.metar, field: "timezone" },
    ];
  }

  /** `index` is the row's place in the batch. */
  see(row: TableRow, index: number): void {
    const line = row.lineNumber;
    if (this.metar >= 0) this.metars.push({ index, line, clockMs: metarClockMs(row.text(this.metar)) });
    for (const { source, value } of this.sources) {
      if (!MODEL.test(row.text(source)) || row.text(value) === "") continue;
      this.modelled ??= { rows: 0, source: row.text(source), line };
      this.modelled.rows++;
      break;
    }
  }

  /** Once the times are in UTC. */
  remarks(timeMs: Float64Array): string[] {
    const remarks: string[] = [];
    if (this.modelled) {
      const { rows, source, line } = this.modelled;
      remarks.push(
        `the weather of ${plural(rows, "row")} comes from a weather model, not from sensors, first on line ${line} (${quote(source)}).`,
      );
    }
    const shifted = this.metars.filter(({ index, clockMs }) => isInOtherZone(timeMs[index], clockMs));
    if (shifted.length > 0) {
      remarks.push(
        `${plural(shifted.length, "row")} ${agree(shifted.length, "has another time than its METAR", "have other times than their METARs")}, first on line ${shifted[0].line}. ` +
          "Give the zone that the file was ordered in with --timezone, as an IANA name or UTC (--met-timezone for the --met files alone).",
      );
    }
    return remarks;
  }
}
