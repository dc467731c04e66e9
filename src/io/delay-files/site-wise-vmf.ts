// Site-wise VMF1 and VMF3, as VieVS, raPPPid, GROOPS and tudat read them.

import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { DelaySeries, ZenithDelays } from "../../observations/delays/zenith-delays.js";
import { DAY_MS, mjdOf } from "../../support/calendar.js";
import { type DelayFile, field } from "./delay-file.js";

/** The usual two decimals of an MJD hold only steps of this length. Six hold any second. */
const HUNDREDTH_OF_A_DAY_MS = DAY_MS / 100;

function siteWise(
  product: string,
  grid: Grid["model"],
  columns: string,
  lastFields: (delays: ZenithDelays, station: DelaySeries) => string,
): DelayFile {
  return {
    label: `site-wise ${product}`,
    endings: [..."rgd"].map((technique) => `.${product.toLowerCase()}_${technique}`),
    longestName: 8,
    grid,
    *lines(epochs, { comments }) {
      const about = [
        "a_h is for the site, and needs no height correction.",
        "Columns: name, MJD, a_h, a_w, ZHD [m], ZWD [m],",
        columns,
      ];
      for (const comment of [...comments, ...about]) yield `# ${comment}`;
      const decimals = epochs.every(({ timeMs }) => timeMs % HUNDREDTH_OF_A_DAY_MS === 0) ? 2 : 6;
      for (const { station, row, timeMs } of epochs) {
        const delays = station.at(row);
        yield station.name.padEnd(8) +
          field(mjdOf(timeMs), 8 + decimals, decimals) +
          field(delays.ah, 12, 8) +
          field(delays.aw, 12, 8) +
          field(delays.zhdM, 8, 4) +
          field(delays.zwdM, 8, 4) +
          lastFields(delays, station);
      }
    },
  };
}

export const VMF1_FILE = siteWise(
  "VMF1",
  "gpt2w",
  "Tm [K], p [hPa], T [C], e [hPa], orthometric height [m]",
  ({ meanTemperatureK, pressureHpa, temperatureC, vapourPressureHpa }, { aboveSeaLevelM }) =>
    field(meanTemperatureK, 7, 1) +
    field(pressureHpa, 9, 2) +
    field(temperatureC, 9, 2) +
    field(vapourPressureHpa, 7, 2) +
    field(aboveSeaLevelM, 7, 1),
);

export const VMF3_FILE = siteWise(
  "VMF3",
  "gpt3",
  "p [hPa], T [C], e [hPa]",
  ({ pressureHpa, temperatureC, vapourPressureHpa }) =>
    field(pressureHpa, 9, 2) + field(temperatureC, 7, 2) + field(vapourPressureHpa, 7, 2),
);
