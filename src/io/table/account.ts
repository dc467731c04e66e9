// What became of each column of a table.
import type { ReadColumn } from "../../observations/table-readings.js";
import { spellingsOf } from "./columns/fields.js";
import type { Match } from "./columns/match.js";
import type { Layout } from "./layout.js";

/** `others` gives, by their index, the purpose of columns that serve without being a field. */
export function accountFor(
  names: readonly string[],
  used: readonly Match[],
  others: ReadonlyMap<number, string> = new Map(),
): ReadColumn[] {
  return names.map((name, index) => {
    const match = used.find((one) => one.index === index);
    return {
      name: name || `#${index + 1}`,
      field: match?.field.key ?? others.get(index) ?? null,
      unit: match ? unitOf(match) : null,
    };
  });
}

function unitOf({ field, unit }: Match): string | null {
  if (field.units.length === 0) return null;
  return unit.aboveSeaLevel && /(m|ft)$/.test(unit.name) ? `${unit.name}-msl` : unit.name;
}

/** The columns that a service's test of quality asks for. */
export function flagColumns({ service, head }: Layout, values: readonly Match[]): Map<number, string> {
  const suffixes: string[] = [];
  service?.rejects?.((suffix) => {
    suffixes.push(suffix);
    return "";
  });
  const words = values.flatMap(({ name }) => suffixes.map((suffix) => spellingsOf(name)[0]?.word + suffix));
  return new Map(words.map((word) => [head.words.indexOf(word), "quality"]));
}
