// Which zone a table's times are in where they name none, and the step that applies it.

import { dropCode } from "../../../observations/drop-reasons.js";
import type { Batch } from "../../../observations/table.js";
import { isoTime } from "../../../support/calendar.js";
import { groupBy } from "../../../support/collections.js";
import { quote } from "../../../support/errors.js";
import { agree, plural } from "../../../support/words.js";
import type { Layout } from "../layout.js";
import type { ServiceZone, TableHead } from "../services/service.js";
import { parseZone, shiftToUtc, standardTimeOf, UTC, type Zone } from "./zones.js";

const ADVICE = "--timezone with an offset from UTC or an IANA name (--met-timezone for the --met files alone)";

export interface ZoneChoice {
  zone: Zone;
  /** Why that zone, in words that can follow its name. */
  from: string;
  /** Whether it is the one of `--timezone`. */
  isOption?: boolean;
  warning?: string;
  /** Why the times cannot be read without `--timezone`. */
  refusal?: string;
}

/** What the file states comes first, then `--timezone`, and then what its service or any table is taken to write. */
export function chooseZone(
  { service, head }: Layout,
  inHeader: ServiceZone | undefined,
  option: string | undefined,
): ZoneChoice {
  const usual = typeof service?.zone === "function" ? service.zone(head) : service?.zone;
  const known = inHeader && ("toUtc" in inHeader || !usual) ? inHeader : (usual ?? zoneInMetadata(head));
  if ("toUtc" in known) {
    const stated = usual && service ? `as ${service.name} gives them` : "from the lines above the header";
    return { zone: known, from: known === inHeader ? "from the time's column" : stated };
  }
  const given = option === undefined ? undefined : parseZone(option);
  if (given)
    return { zone: "isStandardTime" in known ? standardTimeOf(given) : given, from: "from --timezone", isOption: true };
  const from = "since the file names no zone";
  if ("unknown" in known)
    return { zone: UTC, from, refusal: `${known.unknown}, and the file does not name the zone. Give ${ADVICE}` };
  return {
    zone: UTC,
    from,
    warning: known.doubt && `${known.doubt}. Its times are taken as UTC; if they are not, give ${ADVICE}.`,
  };
}

function zoneInMetadata({ metadata }: TableHead): ServiceZone {
  const text = ["timezone", "tz", "utcoffset"].map((key) => metadata.get(key)).find(Boolean);
  if (text === undefined) return { assumed: "UTC" };
  return (
    parseZone(text) ?? { assumed: "UTC", doubt: `the time zone ${quote(text)} is neither an offset nor an IANA name` }
  );
}

/** Shifts the rows that named no zone of their own. Those in an hour that the clock skips are marked as dropped. */
export function applyZones(batch: Batch, rows: readonly number[], zoneOf: (station: number) => Zone): string[] {
  const skipped = [...groupBy(rows, (row) => batch.stationIndex[row])].flatMap(([station, own]) =>
    shiftToUtc(batch.timeMs, own, zoneOf(station)),
  );
  if (skipped.length === 0) return [];
  batch.dropCodes = new Uint8Array(batch.timeMs.length);
  for (const row of skipped) batch.dropCodes[row] = dropCode("skipped-hour");
  return [
    `${plural(skipped.length, "row")} ${agree(skipped.length, "falls", "fall")} in the hour that the time zone skips, first at ${isoTime(batch.timeMs[skipped[0]]).slice(0, 16)}, ` +
      `and ${agree(skipped.length, "is", "are")} dropped. If the clock does not follow daylight saving, give the zone as an offset.`,
  ];
}
