// How a table's times are read, for the account of its columns.
import type { TableAccount } from "../../../observations/table-readings.js";
import type { ReadOptions } from "../../format.js";
import type { Layout } from "../layout.js";
import type { TableHead } from "../services/service.js";
import { RowTimes } from "./row-times.js";
import { chooseZone } from "./table-zone.js";

export interface TimeAccount extends Pick<TableAccount, "timezone" | "timezoneFrom"> {
  /** The columns that give the time or a part of it. */
  columns: { index: number; field: string }[];
}

/** It rests on the head alone, so every part of a file gives the same. */
export function accountOfTimes(layout: Layout, options: ReadOptions & Pick<TableHead, "companions">): TimeAccount {
  const times = new RowTimes(layout, options.dateOrder);
  const account = (timezone: string, timezoneFrom: string): TimeAccount => ({
    timezone,
    timezoneFrom,
    columns: times.columns,
  });
  if (times.startsZoned) return account("as written", "each time has its offset");
  if (times.isUtcCount) return account("UTC", "since they are a count of days or seconds");
  const own = new Set(layout.service?.stations?.(layout.head).flatMap(({ zone }) => zone?.name ?? []));
  if (own.size > 1) return account("as written", "each station has its offset above the header");
  if (own.size === 1) return account([...own][0], "from the lines above the header");
  const { zone, from } = chooseZone(layout, times.zone, options.timezone, options.companions);
  return account(zone.name, zone.exception ? `${from}, ${zone.exception}` : from);
}
