// Site-wise VMF1 and VMF3, as VieVS, raPPPid, GROOPS and tudat read them.

import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { DelaySeries, ZenithDelays } from "../../observations/delays/zenith-delays.js";
import { DAY_MS, mjdOf } from "../../support/calendar.js";
import { listSome } from "../../support/errors.js";
import { type DelayFile, field, type Station } from "./delay-file.js";

/** The usual two decimals of an MJD hold only steps of this length. GROOPS wants equal steps to 1e-5 s, which takes eleven. */
const HUNDREDTH_OF_A_DAY_MS = DAY_MS / 100;

const EPOCHS_AROUND_A_SESSION = 4;
/** VieVS seeks those epochs within one day. */
const LONGEST_VLBI_STEP_MS = DAY_MS / EPOCHS_AROUND_A_SESSION;
const isForVlbi = (path: string): boolean => /_r(\.gz)?$/i.test(path);
/** A session takes a day, so a file of little more was made from its own weather. */
const SHORT_FILE_MS = 2 * DAY_MS;

function cautionsOf(
  product: string,
  stations: readonly Station[],
  { path, isDaily }: { path: string; isDaily: boolean },
): string[] {
  const spanOf = ({ epochsMs }: Station): number => epochsMs[epochsMs.length - 1] - epochsMs[0];
  const namesOf = (isShort: (station: Station) => boolean): string =>
    listSome(
      stations.filter(isShort).map(({ name }) => name),
      4,
    );
  const forVlbi =
    isForVlbi(path) && namesOf((one) => spanOf(one) < SHORT_FILE_MS + 2 * EPOCHS_AROUND_A_SESSION * one.stepMs);
  const forGnss = isDaily && product === "VMF1" && namesOf((one) => spanOf(one) < SHORT_FILE_MS);
  const rhythms = new Set(stations.map(({ epochsMs, stepMs }) => [epochsMs[0], epochsMs.length, stepMs].join()));
  return [
    forVlbi &&
      `VieVS needs four epochs on each side of a session, so a file made from the session's own weather cannot serve it. The series is that short at ${forVlbi}. Give weather from the days before and after too.`,
    isForVlbi(path) &&
      stations.some(({ stepMs }) => stepMs > LONGEST_VLBI_STEP_MS) &&
      "VieVS refuses steps of more than 6 h. Leave out --step-minutes, or give 360 at most.",
    forGnss &&
      `raPPPid also needs the files of the day before and the day after, and the series is too short for that at ${forGnss}.`,
    product === "VMF3" &&
      rhythms.size > 1 &&
      "The stations have different epochs. For GROOPS, write each by itself with --only, or give them the same ones with --step-minutes, --from and --to.",
  ].filter((caution): caution is string => Boolean(caution));
}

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
    longestStepMs: (path) => (isForVlbi(path) ? LONGEST_VLBI_STEP_MS : undefined),
    cautions: (stations, name) => cautionsOf(product, stations, name),
    *lines(epochs, { comments }) {
      const about = [
        "a_h is for the site, and needs no height correction.",
        "Columns: name, MJD, a_h, a_w, ZHD [m], ZWD [m],",
        columns,
      ];
      for (const comment of [...comments, ...about]) yield `# ${comment}`;
      const decimals = epochs.every(({ timeMs }) => timeMs % HUNDREDTH_OF_A_DAY_MS === 0) ? 2 : 11;
      for (const { station, timeMs } of epochs) {
        const delays = station.at(timeMs);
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
