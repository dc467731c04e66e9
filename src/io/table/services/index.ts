import { aeronet } from "./aeronet.js";
import { arm } from "./arm.js";
import { campbellToa5 } from "./campbell-toa5.js";
import { csrsPpp } from "./csrs-ppp.js";
import { davis } from "./davis.js";
import { dwd } from "./dwd.js";
import { environmentCanada } from "./environment-canada.js";
import { era5 } from "./era5.js";
import { iowaAsos } from "./iowa-asos.js";
import { knmi } from "./knmi.js";
import { meteostat } from "./meteostat.js";
import { nasaPower } from "./nasa-power.js";
import { noaaGhcnh } from "./noaa-ghcnh.js";
import { noaaIsd } from "./noaa-isd.js";
import { noaaNdbc } from "./noaa-ndbc.js";
import { nsrdb } from "./nsrdb.js";
import { openMeteo } from "./open-meteo.js";
import type { Service } from "./service.js";
import { tmy3 } from "./tmy3.js";

/** Every weather service whose tables are known. The first that fits a header reads the file. */
export const SERVICES: readonly Service[] = [
  openMeteo,
  noaaGhcnh,
  noaaIsd,
  noaaNdbc,
  iowaAsos,
  dwd,
  knmi,
  environmentCanada,
  meteostat,
  nasaPower,
  nsrdb,
  tmy3,
  campbellToa5,
  davis,
  arm,
  era5,
  aeronet,
  csrsPpp,
];
