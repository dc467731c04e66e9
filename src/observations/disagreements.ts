// Two inputs that give the same epochs other values. For single epochs one row is kept, but no rule can choose for months.

import { DAY_MS, monthName, monthOf, startOfMonth } from "../support/calendar.js";
import { groupBy, sumOf } from "../support/collections.js";
import { listSome, TropofitError } from "../support/errors.js";
import { nameOfInput } from "./origins.js";
import type { Selection } from "./select.js";
import { excludesAt, selectsName } from "./select.js";
import type { Series } from "./table.js";
import { firstAtOrAfter } from "./table.js";

type Conflict = NonNullable<Series["conflicts"]>[number];

/** Of a station's month: the shares of its epochs that may differ, and of those apart from midnight, where daily solutions meet. */
const MOST = { share: 0.5, shareByDay: 0.1, epochs: 2 };

/** Fails where two inputs disagree over a selected month. The repeated epochs must be marked, and not yet removed. */
export function refuseDisagreements(table: readonly Series[], selection: Selection, usesPressure: boolean): void {
  for (const series of table) {
    const { name, conflicts = [], columns } = series;
    if (conflicts.length === 0 || !selectsName(selection, name)) continue;
    const excluded = selection.excludedPeriods.filter((period) => excludesAt(period, name));
    const bearing = conflicts.filter(({ timeMs, isOfPressure }) => {
      const isWithin = ({ fromMs, toMs }: Pick<Selection, "fromMs" | "toMs">): boolean =>
        fromMs <= timeMs && timeMs <= toMs;
      return isWithin(selection) && !excluded.some(isWithin) && (!isOfPressure || usesPressure || columns.ztdM);
    });
    for (const own of groupBy(bearing, ({ inputs }) => String(inputs.toSorted())).values()) {
      const months = [...groupBy(own, ({ timeMs }) => monthOf(timeMs))].filter(([month, some]) =>
        differsWhole(series, month, some),
      );
      // A sparse record has an epoch or two in each month.
      if (sumOf(months, ([, some]) => some.length) <= MOST.epochs) continue;
      const [first, second] = own[0].inputs.map(nameOfInput);
      throw new TropofitError(
        `${first} and ${second} give other values for the same epochs at ${name}, in ${listSome(
          months.map(([month]) => monthName(month)),
          3,
        )}. ` +
          "Give only the right one. To replace a period of one file, cut it out with tropofit convert FILE --exclude-period '*:FROM/TO' -o NEW.csv, and give NEW.csv with the corrected rows",
      );
    }
  }
}

function differsWhole({ timeMs }: Series, month: number, conflicts: readonly Conflict[]): boolean {
  const [start, end] = [month, month + 1].map((one) => firstAtOrAfter(timeMs, startOfMonth(one)));
  const epochs = new Set(timeMs.subarray(start, end)).size;
  const byDay = conflicts.filter((conflict) => conflict.timeMs % DAY_MS !== 0).length;
  return conflicts.length > MOST.share * epochs || byDay > MOST.shareByDay * epochs;
}
