// Delays or water vapour in another unit than the one that they were read in.

import { shellWord } from "../../support/errors.js";
import { median } from "../../support/order-statistics.js";
import type { Series } from "../table.js";
import type { TableReading } from "../table-readings.js";
import { type Doubt, doubtAbout, exclusionOf } from "./doubt.js";

/** Units differ tenfold or more. Dry air lowers the vapour with the delay, and a bad hygrometer leaves the delay alone. */
const LEAST_FACTOR = 5;
/** Fewer rows may all lie in one dry spell above a moist surface. */
const LEAST_ROWS = 3;
const SAMPLE_SIZE = 48;
/** Each unit that a column may be given, in millimetres. */
const UNITS: Record<string, Record<string, number>> = {
  pwv: { mm: 1, cm: 10, in: 25.4 },
  zwd: { mm: 1, cm: 10, m: 1000 },
};
/** How closely a unit must explain the delays. */
const WITHIN_FACTOR = 2;

/** The delays over those that the background and the vapour imply, where both rule them out. */
export function oddDelayScale({ timeMs, columns }: Series): number | undefined {
  const { zwdM, backgroundZwdM, vapourPressureHpa, backgroundVapourPressureHpa } = columns;
  if (!zwdM || !backgroundZwdM || timeMs.length < LEAST_ROWS) return undefined;
  const step = Math.ceil(timeMs.length / SAMPLE_SIZE);
  const rows = Array.from({ length: Math.ceil(timeMs.length / step) }, (_, k) => k * step);
  const ratioAt = (row: number): number => zwdM[row] / backgroundZwdM[row];
  const isOdd = (ratio: number): boolean => ratio > 0 && Math.abs(Math.log(ratio)) > Math.log(LEAST_FACTOR);
  const ofBackground = median(rows.map(ratioAt));
  if (!isOdd(ofBackground)) return undefined;
  const moistureAt = (row: number): number =>
    Number(vapourPressureHpa?.[row]) / Number(backgroundVapourPressureHpa?.[row]);
  const ofVapour = median(rows.map((row) => ratioAt(row) / (moistureAt(row) || 1)));
  return isOdd(ofVapour) ? Math.sqrt(ofBackground * ofVapour) : undefined;
}

/** `scales` has the odd ones among so many `stations`. A column's unit mends them only if most stations are odd. */
export function delayUnitDoubts(
  scales: ReadonlyMap<Series, number>,
  stations: number,
  layouts: readonly TableReading[],
): Doubt[] {
  const flag = scales.size > stations / 2 ? unitFlag(median([...scales.values()]), layouts) : undefined;
  return [...scales].map(([series, scale]) => {
    const doubt = doubtAbout(
      series,
      "delay-unit",
      `${Number(scale.toPrecision(2))} times what climate and weather imply`,
    );
    const cure = flag ?? (scales.size < stations ? exclusionOf(doubt, true) : undefined);
    return cure ? { ...doubt, cure } : doubt;
  });
}

function unitFlag(scale: number, layouts: readonly TableReading[]): string | undefined {
  const flags = layouts.flatMap(({ columns }) =>
    columns.flatMap(({ name, field, unit }) => {
      const units = UNITS[field ?? ""];
      if (!units) return [];
      const misfit = (other: string): number => Math.abs(Math.log((scale * units[other]) / (units[unit ?? ""] ?? 1)));
      const [best] = Object.keys(units).sort((a, b) => misfit(a) - misfit(b));
      return [misfit(best) < Math.log(WITHIN_FACTOR) ? `--column ${shellWord(`${field}=${name}:${best}`)}` : undefined];
    }),
  );
  return new Set(flags).size === 1 ? flags[0] : undefined;
}
