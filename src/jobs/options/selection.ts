// From the options that select rows to the selection itself.

import { parsePeriod } from "../../io/table/time/dates.js";
import type { Box, Selection } from "../../observations/select.js";
import { quote, usageError } from "../../support/errors.js";
import type { InputOptions } from "./input.js";

export function periodOf(text: string, flag: string): [firstMs: number, lastMs: number] {
  const period = parsePeriod(text);
  if (!period.some(Number.isNaN)) return period;
  throw usageError(
    `${flag} must be a year, month, day or ISO time (2014, 2014-06, 2014-06-30, 2014-06-30T12:00Z), not ${quote(text)}`,
  );
}

export function selectionOf({
  from,
  to,
  only = [],
  exclude = [],
  excludePeriod = [],
  bbox,
  inherited,
}: InputOptions): Selection {
  const fromMs = from === undefined ? Number.NEGATIVE_INFINITY : periodOf(from, "--from")[0];
  const toMs = to === undefined ? Number.POSITIVE_INFINITY : periodOf(to, "--to")[1];
  if (fromMs > toMs) throw usageError(`--from ${from} lies after --to ${to}`);
  return {
    fromMs,
    toMs,
    only,
    exclude,
    box: bbox as Box | undefined,
    excludedPeriods: excludePeriod.map(excludedPeriodOf),
    inheritedKeys: inherited?.keys ?? [],
  };
}

function excludedPeriodOf(text: string): Selection["excludedPeriods"][number] {
  const [, station, from, to] = /^(.+?):(\d{4}[^/]*)?\/(\d{4}[^/]*)?$/.exec(text) ?? [];
  if (!station || !(from || to)) {
    throw usageError(`--exclude-period must be STATION:FROM/TO, as in SA46:2016-03/2016-04-15, not ${quote(text)}`);
  }
  const fromMs = from ? periodOf(from, "--exclude-period")[0] : Number.NEGATIVE_INFINITY;
  const toMs = to ? periodOf(to, "--exclude-period")[1] : Number.POSITIVE_INFINITY;
  if (fromMs > toMs) throw usageError(`--exclude-period ${quote(text)} ends before it starts`);
  return { text, station, fromMs, toMs };
}
