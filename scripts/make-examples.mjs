// Makes the synthetic files in datasets/examples. A new grid needs its fingerprint in src/jobs/pipeline/run.ts.
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { simulate } from "../dist/index.js";
import { saturationPressureHpa, specificHumidityOf } from "../dist/models/atmosphere/humidity.js";
import { saastamoinenZhdM } from "../dist/models/atmosphere/saastamoinen.js";
import { normalNumbers } from "../dist/observations/simulate.js";

const path = (name) => `datasets/examples/${name}`;
const UNDULATION_M = 40;

/** A climate that depends on latitude alone, in the layout of a 5° GPT2w grid. */
function gridLine(node) {
  const [latDeg, lonDeg] = [87.5 - 5 * Math.floor(node / 72), 2.5 + 5 * (node % 72)];
  const sine = Math.sin((latDeg * Math.PI) / 180);
  const [meanC, winterK] = [27 - 32 * sine ** 2, -11 * sine];
  const humidity = 1000 * specificHumidityOf(0.68 * saturationPressureHpa(meanC), 1013);
  const field = (mean, annual = 0) => `${mean.toFixed(2)} ${annual.toFixed(2)} 0 0 0`;
  const surface = [
    field(101325),
    field(273.15 + meanC, winterK),
    field(humidity, 0.062 * winterK * humidity),
    field(-6.5),
  ];
  const aloft = [field(1.25), field(0.55), field(3), field(267 + 0.7 * meanC, 0.7 * winterK)];
  return [latDeg, lonDeg, ...surface, UNDULATION_M, 0, ...aloft].join(" ");
}
const grid = path("synthetic.grd.gz");
writeFileSync(grid, gzipSync(`% SYNTHETIC\n${Array.from({ length: 2592 }, (_, node) => gridLine(node)).join("\n")}\n`));

async function rowsOf(options) {
  const columns = (await simulate({ lowNoise: true, sites: 1, stepHours: 3, m2: 0.011, grid, ...options })).columns();
  return Array.from(columns.time, (_, i) =>
    Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, values[i]])),
  );
}

function openMeteo(rows) {
  const [{ latDeg, lonDeg, heightM }] = rows;
  const line = ({ time, temperatureC, vapourPressureHpa, pressureHpa }) => {
    const humidityPct = (100 * vapourPressureHpa) / saturationPressureHpa(temperatureC);
    return [
      new Date(time).toISOString().slice(0, 16),
      temperatureC.toFixed(1),
      humidityPct.toFixed(0),
      pressureHpa.toFixed(1),
    ];
  };
  return `# SYNTHETIC weather, in the layout of Open-Meteo
latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
${(latDeg + 0.01).toFixed(2)},${lonDeg},${heightM - UNDULATION_M},0,GMT,GMT

time,temperature_2m (°C),relative_humidity_2m (%),surface_pressure (hPa)
${rows.map(line).join("\n")}
`;
}

/** The station is a tenth wetter than the grid says. */
function sinexTro(rows) {
  const line = ({ time, zwdM, backgroundZwdM, pressureHpa, latDeg, heightM }) => {
    const seconds = (time - Date.UTC(2023, 0, 0)) / 1000;
    const epoch = `23:${String(Math.floor(seconds / 86_400)).padStart(3, "0")}:${String(seconds % 86_400).padStart(5, "0")}`;
    const totalM = zwdM + 0.1 * backgroundZwdM + saastamoinenZhdM(pressureHpa, latDeg, heightM);
    return ` ALPH ${epoch} ${(1000 * totalM).toFixed(1)}   1.5`;
  };
  return `%=TRO 0.01 XYZ 24:001:00000 XYZ 23:001:00000 23:365:75600 P ALPH
* SYNTHETIC delays of an invented station
+TROP/DESCRIPTION
 SOLUTION_FIELDS_1             TROTOT STDEV
-TROP/DESCRIPTION
+TROP/SOLUTION
*SITE ____EPOCH___ TROTOT STDEV
${rows.map(line).join("\n")}
-TROP/SOLUTION
%=ENDTRO
`;
}

const year = await rowsOf({ from: "2023", days: 365 });
writeFileSync(path("alph-2023.tro"), sinexTro(year));
writeFileSync(path("weather-2023.csv"), openMeteo(year));
writeFileSync(path("weather-new.csv"), openMeteo(await rowsOf({ from: "2024-07", days: 1, stepHours: 6, seed: 2 })));

/** Clouds last for days, and a full cover adds a quarter of the background's delay. */
function skyTable(rows) {
  const normal = normalNumbers(3);
  let state = 0;
  const line = ({ time, latDeg, lonDeg, heightM, zwdM, backgroundZwdM, temperatureC, vapourPressureHpa }) => {
    state = 0.8 * state + 0.6 * normal();
    const oktas = Math.min(8, Math.max(0, Math.round(4 + 3 * state)));
    const cloudyM = zwdM + 0.25 * (oktas / 8 - 0.5) * backgroundZwdM;
    const values = [Math.max(0.001, cloudyM).toFixed(4), temperatureC.toFixed(1), vapourPressureHpa.toFixed(2), oktas];
    return ["ALPH", `${new Date(time).toISOString().slice(0, 16)}Z`, latDeg, lonDeg, heightM, ...values];
  };
  return `# SYNTHETIC
station,time,lat_deg,lon_deg,height_m,zwd_m,temperature_c,vapour_pressure_hpa,oktas
${rows.map(line).join("\n")}
`;
}
writeFileSync(path("sky-2023.csv"), skyTable(await rowsOf({ from: "2023", days: 365, stepHours: 12, seed: 3 })));
