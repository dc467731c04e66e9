// What became of each column of a table.
import type { ReadColumn, TableAccount } from "../../observations/table-readings.js";
import type { ReadContext } from "../format.js";
import { spellingsOf, TIME, TIME_PARTS } from "./columns/fields.js";
import { indicesOf, type Match } from "./columns/match.js";
import type { Layout } from "./layout.js";
import { RowChecks } from "./row-checks.js";
import { columnNames } from "./row-shape.js";
import { accountOfTimes } from "./time/account.js";

const TIME_FIELDS = [TIME, ...Object.values(TIME_PARTS)];

/** `kept` are the matches that were not set aside. All else rests on the head, so each part of a file gives the same. */
export function accountOfTable(layout: Layout, kept: readonly Match[], options: ReadContext): TableAccount {
  const { columns: times, ...zone } = accountOfTimes(layout, options);
  const values = kept.filter(({ field }) => !TIME_FIELDS.includes(field));
  const others = [...new RowChecks(layout).columns, ...flagColumns(layout, values), ...times];
  return { service: layout.service?.name ?? null, ...zone, columns: accountFor(columnNames(layout), values, others) };
}

interface Purpose {
  index: number;
  field: string;
}

/** `others` are the columns that serve without a unit. */
export function accountFor(names: readonly string[], used: readonly Match[], others: readonly Purpose[]): ReadColumn[] {
  return names.map((name, index) => {
    const match = used.find((one) => indicesOf(one).includes(index));
    return {
      name: name || `#${index + 1}`,
      field: match?.field.key ?? others.findLast((one) => one.index === index)?.field ?? null,
      unit: match ? (Object.entries(match.parts ?? {}).find(([, at]) => at === index)?.[0] ?? unitOf(match)) : null,
    };
  });
}

function unitOf({ field, unit }: Match): string | null {
  if (field.units.length === 0) return null;
  return unit.aboveSeaLevel && /(m|ft)$/.test(unit.name) ? `${unit.name}-msl` : unit.name;
}

/** The columns that a service's test of quality asks for. */
function flagColumns({ service, head }: Layout, values: readonly Match[]): Purpose[] {
  const suffixes: string[] = [];
  service?.rejects?.((suffix) => {
    suffixes.push(suffix);
    return "";
  });
  const words = values.flatMap(({ name }) => suffixes.map((suffix) => spellingsOf(name)[0]?.word + suffix));
  return words.map((word) => ({ index: head.words.indexOf(word), field: "quality" }));
}
