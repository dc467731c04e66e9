// Which zone a table's times are in where they name none, and the step that applies it.

import { dropCode } from "../../../observations/drop-reasons.js";
import type { Batch } from "../../../observations/table.js";
import { HOUR_MS, isoTime } from "../../../support/calendar.js";
import { groupBy } from "../../../support/collections.js";
import { quote } from "../../../support/errors.js";
import { agree, plural } from "../../../support/words.js";
import type { Head } from "../../format.js";
import { numberIn } from "../../text/numbers.js";
import { TIME } from "../columns/fields.js";
import type { Layout } from "../layout.js";
import type { ServiceZone, TableHead } from "../services/service.js";
import { LARGEST_OFFSET_H } from "./dates.js";
import { metarsAgree } from "./metar-times.js";
import { offsetZone, parseZone, shiftToUtc, standardTimeOf, UTC, type Zone } from "./zones.js";

const ADVICE = "--timezone with an offset from UTC or an IANA name (--met-timezone for the --met files alone)";

export interface ZoneChoice {
  zone: Zone;
  /** Why that zone, in words that can follow its name. */
  from: string;
  /** Whether it is the one of `--timezone`. */
  isOption?: boolean;
  /** Whether it is UTC only for want of another. */
  isAssumed?: boolean;
  /** The zone of `--timezone`, where the file's own prevails. */
  given?: Zone | undefined;
  warning?: string | undefined;
  /** Why the times cannot be read without `--timezone`. */
  refusal?: string;
}

const ZONE_NAMES = ["timezone", "tz", "utcoffset", "tzcd", "gmtoffset"];

/** What the file states comes first, then `--timezone`, and then what its service or any table is taken to write. */
export function chooseZone(
  layout: Layout,
  inHeader: ServiceZone | undefined,
  option: string | undefined,
  companions?: readonly Head[],
): ZoneChoice {
  const { service, matches } = layout;
  const head: TableHead = { ...layout.head, companions };
  const usual = typeof service?.zone === "function" ? service.zone(head) : service?.zone;
  const known = inHeader && ("toUtc" in inHeader || !usual) ? inHeader : (usual ?? zoneInHead(layout));
  const given = option === undefined ? undefined : parseZone(option);
  const above = "from the lines above the header";
  if ("toUtc" in known) {
    const stated = usual && service ? `as ${service.name} gives them` : above;
    return { zone: known, from: known === inHeader ? "from the time's column" : stated, given, warning: known.doubt };
  }
  const agrees = (zone: Zone): boolean => metarsAgree(head, matches.byField.get(TIME)?.index ?? -1, zone);
  if (given && agrees(UTC) && !agrees(given)) return { zone: UTC, from: "as its METARs show", given };
  if (given)
    return { zone: "isStandardTime" in known ? standardTimeOf(given) : given, from: "from --timezone", isOption: true };
  const from = "since the file names no zone";
  if ("unknown" in known)
    return { zone: UTC, from, refusal: `${known.unknown}, and the file does not name the zone. Give ${ADVICE}` };
  const inHours = usual ? undefined : zoneInHours(zoneText(head));
  if (inHours) return { zone: inHours, from: above };
  return {
    zone: UTC,
    from,
    isAssumed: true,
    warning: known.doubt && `${known.doubt}. Its times are taken as UTC; if they are not, give ${ADVICE}.`,
  };
}

function zoneText({ metadata }: TableHead): string | undefined {
  return ZONE_NAMES.map((key) => metadata.get(key)).find(Boolean);
}

/** A number of hours east of Greenwich, such as 5.5. No zone lies between the quarters of an hour. */
function zoneInHours(text: string | undefined): Zone | undefined {
  const hours = numberIn(text?.replace(/^(utc|gmt)\s*|\s*h(ours?|rs?)?$/gi, ""));
  return Math.abs(hours) <= LARGEST_OFFSET_H && Number.isInteger(4 * hours) ? offsetZone(hours * HOUR_MS) : undefined;
}

function zoneInHead({ head, names }: Layout): ServiceZone {
  const text = zoneText(head);
  if (text !== undefined) {
    const doubt = `the time zone ${quote(text)} is neither an offset nor an IANA name`;
    return parseZone(text) ?? { assumed: "UTC", doubt };
  }
  // Such a column may give the zone of the times, or only that of the place.
  const column = head.words.findIndex((word) => ZONE_NAMES.includes(word));
  const other = head.sample
    .map((row) => row[column])
    .find((cell) => cell && (parseZone(cell) ?? zoneInHours(cell)) !== UTC);
  return other
    ? { assumed: "UTC", doubt: `the column ${quote(names[column])} names the time zone ${quote(other)}` }
    : { assumed: "UTC" };
}

/** Before the zones are applied: warnings for times that lack a zone beside others, and for a `--timezone` that yields. */
export function doubtZones(
  { zone, from, given, isAssumed, warning }: ZoneChoice,
  mixedFrom: number | undefined,
  batch: Batch,
  zoneless: readonly number[],
  ownZones: readonly (Zone | undefined)[],
): string[] {
  if (mixedFrom !== undefined && isAssumed && !warning) {
    return [
      `some times have an offset and others have none, first on line ${mixedFrom}. Those without are taken as UTC; if they are not, give ${ADVICE}.`,
    ];
  }
  if (!given) return [];
  const ownZone = (row: number): Zone | undefined => ownZones[batch.stationIndex[row]];
  const differs = zoneless.find(
    (row) => (ownZone(row) ?? zone).toUtc(batch.timeMs[row])[0] !== given.toUtc(batch.timeMs[row])[0],
  );
  if (differs === undefined) return [];
  const used = ownZone(differs)?.name ?? `${zone.name}, ${from}`;
  return [`the time zone ${given.name} is not applied to it: its times are in ${used}.`];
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
