// A synthetic station in the climate of the synthetic grid, in which tests plant faults.
import { normalNumbers } from "../../../src/observations/simulate.js";
import { csvFile } from "../../helpers/files.js";
import { diagnosed, gridFile } from "../../helpers/jobs.js";

export const GRID = gridFile();
export const timeAt = (day, hour = 0) =>
  new Date(Date.UTC(2020, 0, 1 + day) + 36e5 * hour).toISOString().replace(".000", "");

/**
 * Sound rows from 1 January 2020, each with what `change(row, day)` returns. The air is warmest at `peakH` of solar
 * time, and the pressure is the standard atmosphere's.
 */
export function station(change, { days = 180, hours = [0, 6, 12, 18], lonDeg = 0, aboveSeaM = 0, peakH = 14.6 } = {}) {
  const noise = normalNumbers(7);
  return Array.from({ length: days }, (_, day) => day).flatMap((day) => {
    const winter = Math.cos((2 * Math.PI * day) / 365.25);
    const damp = 0.08 * noise();
    return hours.map((hour) => {
      const daily = Math.cos((Math.PI / 12) * (hour + lonDeg / 15 - peakH));
      const row = {
        station: "SITE",
        time: timeAt(day, hour),
        lat_deg: 25,
        lon_deg: lonDeg,
        height_m: 40 + aboveSeaM,
        zwd_m: (0.118 - 0.015 * winter) * (1 + damp + 0.01 * noise()),
        temperature_c: 14.85 - 0.0065 * aboveSeaM - 5 * winter + 3 * daily + 0.2 * noise(),
        humidity_pct: 66 * (1 + damp + 0.01 * noise()) * (1 + 0.15 * winter - 0.15 * daily),
        pressure_hpa: 1013.25 * (1 - 2.2558e-5 * aboveSeaM) ** 5.2559 + 2 * Math.sin(day) + 0.2 * noise(),
      };
      return { ...row, ...change?.(row, day) };
    });
  });
}

/** A change that holds from day `from` up to day `to`. */
export const during = (from, to, change) => (row, day) => (day >= from && day < to ? change(row, day) : {});

export const fitRows = (rows, options) =>
  diagnosed({ inputs: [csvFile(rows)], grid: GRID, terms: ["T", "e", "p"], ...options });
