// What a column of a table or a NetCDF variable may be called, and what it then means.

import { PHYSICAL_RANGES, type Range } from "../../../models/atmosphere/physical-ranges.js";
import type { ColumnName } from "../../../observations/table.js";
import { quote, usageError } from "../../../support/errors.js";
import { findUnit, plainWord, UNITS, type Unit } from "./units.js";

export interface Field {
  /** As `--column` calls it. */
  key: string;
  /** The header of the native table. */
  native: string;
  /** Usual names as plain words, the most telling first. */
  names: string[];
  /** Other ways to write the quantity, as a plain word that may stand among the words of a longer name. */
  words?: RegExp;
  /** Set for a sensor's reading, which a maximum, a flag or the like must not be taken for. */
  isWeather?: boolean;
  standardNames: string[];
  units: Unit[];
  range?: Range;
  column?: ColumnName;
  /** Set for a column of the user's own, which is found by its name alone. */
  own?: "extra" | "label";
}

export function field(key: string, native: string, names: string, more: Partial<Field> = {}): Field {
  return { key, native, names: names.split(" "), standardNames: [], units: [], ...more };
}

const { latDeg, lonDeg, heightM, zwdM, ztdM, temperatureC, vapourPressureHpa, humidityPct } = PHYSICAL_RANGES;
const delay = (column: ColumnName, range: Range): Partial<Field> => ({ column, range, units: UNITS.delay });
const warmth = (column: ColumnName, range: Range): Partial<Field> => ({ column, range, units: UNITS.temperature });
const force = (column: ColumnName, range: Range): Partial<Field> => ({ column, range, units: UNITS.pressure });
const weather = (words: string): Partial<Field> => ({ isWeather: true, words: new RegExp(`^(${words})$`) });

const OUT = "(air|amb(ient)?|out(door|side)?)";
const TEMP = "(t|temp(eratur[ae]?)?)";
const PRESSURE = `(${OUT}|atm(os(pheric)?)?|baro?|barometric)?p(res(s(ure)?)?)?(air|atm)?|bp|baro?(meter)?`;
/** A pressure with a word before or after it that says of which kind it is. */
const pressureAt = (kind: string): string => `(${kind})(${PRESSURE})|(${PRESSURE})(${kind})`;

const SEA_LEVEL_NAMES =
  "hmsl heightmsl msl masl heightasl altmsl altitudemsl elevationmsl orthometricheight horth heightabovesealevel";
/** Names that leave open what the height is counted from. */
const VAGUE_HEIGHT_NAMES = "altitude alt elevation elev";
export const SEA_LEVEL_STANDARD_NAMES = [
  "height_above_mean_sea_level",
  "altitude",
  "surface_altitude",
  "height_above_geoid",
  "height_above_geopotential_datum",
];

export const STATION = field(
  "station",
  "station",
  "station stationname stationid stationcode site sitename siteid sitecode sta stn stat marker markername code name id location",
  { standardNames: ["timeseries_id", "platform_name", "platform_id"] },
);
export const TIME = field("time", "time", "time datetime timestamp epoch utc utctime validtime isotime", {
  standardNames: ["time"],
});
export const LAT = field("lat", "lat_deg", "lat latitude geodeticlatitude stationlatitude latdd latd latdeg", {
  units: UNITS.latitude,
  range: latDeg,
  standardNames: ["latitude"],
});
export const LON = field("lon", "lon_deg", "lon longitude long lng stationlongitude londd lond londeg", {
  units: UNITS.longitude,
  range: lonDeg,
  standardNames: ["longitude"],
});
export const HEIGHT = field(
  "height",
  "height_m",
  `ellipsoidalheight heightellipsoidal ellipsoidheight heightaboveellipsoid ellheight heightell hell hellipsoidal height hgt stationheight h ${SEA_LEVEL_NAMES} ${VAGUE_HEIGHT_NAMES}`,
  {
    units: UNITS.height,
    range: heightM,
    standardNames: ["height_above_reference_ellipsoid", ...SEA_LEVEL_STANDARD_NAMES],
  },
);

/** In the order of the native table. */
export const VALUE_FIELDS: readonly (Field & { column: ColumnName })[] = [
  field("zwd", "zwd_m", "zwd zenithwetdelay wetzenithdelay wetdelay trowet wzd", delay("zwdM", zwdM)),
  field(
    "temperature",
    "temperature_c",
    "temperature temp t airtemperature airtemp tair ta tas t2m temperature2m temdry drybulb temperatur",
    {
      ...warmth("temperatureC", temperatureC),
      ...weather(`${OUT}?${TEMP}(a|${OUT}|dry|hmp)?|drybulb${TEMP}`),
      standardNames: ["air_temperature"],
    },
  ),
  field(
    "vapour-pressure",
    "vapour_pressure_hpa",
    "vapourpressure vaporpressure watervapourpressure watervaporpressure vapour vapor e vp wvp",
    {
      ...force("vapourPressureHpa", vapourPressureHpa),
      ...weather("ea|ehmp|(water)?vap(ou?r)?pres(s(ure)?)?|pvapou?r"),
      standardNames: ["water_vapor_partial_pressure_in_air", "water_vapor_pressure"],
    },
  ),
  field(
    "pressure",
    "pressure_hpa",
    "pressure pres press p airpressure surfacepressure stationpressure atmosphericpressure ps sp psfc presion pression pressao pressione luftdruck",
    {
      ...force("pressureHpa", PHYSICAL_RANGES.pressureHpa),
      ...weather(`${PRESSURE}|pa|qfe|${pressureAt("abs(olute)?|stn|station(level)?|surface|sfc")}`),
      standardNames: ["surface_air_pressure", "air_pressure"],
    },
  ),
  field("ztd", "ztd_m", "ztd zenithtotaldelay totalzenithdelay totaldelay zpd trotot tzd", delay("ztdM", ztdM)),
  field(
    "humidity",
    "humidity_pct",
    "humidity rh relativehumidity relhumidity relhum hum hurs rh2m humrel humedad humidite umidade umidita luftfeuchte",
    {
      column: "humidityPct",
      range: humidityPct,
      units: UNITS.humidity,
      ...weather(`${OUT}?(rh|relh|(r|rel(ative)?)?hum(id(ity)?)?)${OUT}?`),
      standardNames: ["relative_humidity"],
    },
  ),
  field("dewpoint", "dewpoint_c", "dewpoint dewpointtemperature dewpt tdew td d2m", {
    ...warmth("dewpointC", PHYSICAL_RANGES.dewpointC),
    ...weather(`dwpt|${TEMP}?dew(p|pt|point)${TEMP}?`),
    standardNames: ["dew_point_temperature"],
  }),
  // Only the ratios of the sigmas matter, so their range is wide.
  field("sigma", "sigma_m", "sigma zwdsigma sigmazwd", delay("sigmaM", [0, 1e4])),
  field("background-zwd", "background_zwd_m", "backgroundzwd", delay("backgroundZwdM", zwdM)),
  field(
    "background-temperature",
    "background_temperature_c",
    "backgroundtemperature",
    warmth("backgroundTemperatureC", temperatureC),
  ),
  field(
    "background-vapour-pressure",
    "background_vapour_pressure_hpa",
    "backgroundvapourpressure backgroundvaporpressure",
    force("backgroundVapourPressureHpa", [-1, vapourPressureHpa[1]]),
  ),
  field("sea-level-pressure", "sea_level_pressure_hpa", "sealevelpressure slp mslp pmsl prmsl qff", {
    ...force("seaLevelPressureHpa", PHYSICAL_RANGES.seaLevelPressureHpa),
    ...weather(pressureAt("m?slp?|(mean|reduced)?sealevel|qff|rel(ative)?|red(uced)?")),
    standardNames: ["air_pressure_at_mean_sea_level", "air_pressure_at_sea_level"],
  }),
  field("altimeter", "altimeter_hpa", "altimeter altimetersetting qnh", {
    ...force("altimeterHpa", PHYSICAL_RANGES.seaLevelPressureHpa),
    ...weather(`alti|${pressureAt("qnh|altimeter")}`),
  }),
  field(
    "pwv",
    "pwv_mm",
    "pwv iwv tcwv pwat ipw ipwv precipitablewater precipitablewatervapour precipitablewatervapor",
    {
      column: "pwvMm",
      range: PHYSICAL_RANGES.pwvMm,
      units: UNITS.water,
      ...weather("pw|tpw|tqv|prw|(totalcolumn)?integratedwatervapou?r|totalcolumnwatervapou?r"),
      standardNames: [
        "lwe_thickness_of_atmosphere_mass_content_of_water_vapor",
        "atmosphere_mass_content_of_water_vapor",
      ],
    },
  ),
].filter((one): one is Field & { column: ColumnName } => one.column !== undefined);

/** Parts of a time that stand in columns of their own. */
export const TIME_PARTS = {
  date: field("date", "date", "date datum fecha yearmmdd yyyymmdd"),
  mjd: field("mjd", "mjd", "mjd modifiedjuliandate modifiedjulianday"),
  jd: field("jd", "jd", "jd"),
  year: field("year", "year", "year yyyy yr yy"),
  month: field("month", "month", "month mon mo mm"),
  day: field("day", "day", "day dd dayofmonth dy"),
  doy: field("doy", "doy", "doy dayofyear yday ddd"),
  hour: field("hour", "hour", "hour hh hours hr"),
  minute: field("minute", "minute", "minute min minutes mm"),
  second: field("second", "second", "second sec seconds ss"),
  sod: field("sod", "sod", "sod secondofday secondsofday"),
};

/** What a processing adds to an a-priori delay. */
export const CORRECTIONS = ["zwd", "ztd"].map((of) => ({
  of,
  field: field(`${of}-correction`, "", `d${of} delta${of} ${of}cor ${of}corr ${of}correction ${of}delta`, {
    units: UNITS.delay,
  }),
}));

export const CHOOSABLE_FIELDS: readonly Field[] = [
  STATION,
  TIME,
  LAT,
  LON,
  HEIGHT,
  ...VALUE_FIELDS,
  ...CORRECTIONS.map((one) => one.field),
];
export const TABLE_FIELDS: readonly Field[] = [...CHOOSABLE_FIELDS, ...Object.values(TIME_PARTS)];

/** Whether the fields that are looked for are those of a station list. */
export function isOfAList(fields: readonly Field[]): boolean {
  return fields.includes(STATION) && fields.every(({ column, own }) => own || !column);
}

export function heightDatumOf(word: string): "sea-level" | "vague" | "ellipsoid" {
  if (SEA_LEVEL_NAMES.split(" ").includes(word)) return "sea-level";
  return VAGUE_HEIGHT_NAMES.split(" ").includes(word) ? "vague" : "ellipsoid";
}

/** A header's name as a plain word, and the text that may be its unit. */
export interface Spelling {
  word: string;
  unit: string | undefined;
  /** The unit stood in brackets, so it is meant as one even if we do not know it. */
  bracketed: boolean;
}

/** The ways to read a header: whole, as "name [unit]", or as name_unit. */
export function spellingsOf(header: string): Spelling[] {
  const spellings: Spelling[] = [];
  const add = (name: string, unit?: string, bracketed = false): void => {
    spellings.push({ word: plainWord(name), unit: unit?.trim() || undefined, bracketed });
  };
  if (header.length > 200) return spellings;
  const brackets = /^(.+)[([{]([^([{]*)[)\]}]$/.exec(header);
  if (brackets) add(brackets[1], brackets[2], true);
  add(header);
  const words = header
    .replace(/([a-z])([A-Z])|%/g, (all, low, up) => (low ? `${low} ${up}` : ` ${all}`))
    .split(/[\s_/,.-]+/)
    .filter(Boolean);
  for (let cut = words.length - 1; cut >= Math.max(1, words.length - 3); cut--) {
    const name = words.slice(0, cut);
    add((name.at(-1) === "in" ? name.slice(0, -1) : name).join(""), words.slice(cut).join(" "));
  }
  return spellings;
}

/** `--column FIELD=NAME[:UNIT]`. "#3" is the third column, and the name "-" leaves the field out. */
export interface ColumnChoice {
  field: string;
  /** The name, perhaps with ":UNIT"; a header may itself hold a colon. */
  text: string;
  /** Set where the flag may be meant for another file, so that a number counts only if this one cannot do without it. */
  isBorrowed?: boolean;
}

export const borrowed = (choice: ColumnChoice): ColumnChoice => ({ ...choice, isBorrowed: true });

/** A file's own flags, and those of the inputs for the other fields. */
export function withBorrowed(own: readonly ColumnChoice[], others: readonly ColumnChoice[]): ColumnChoice[] {
  return [...own, ...others.filter(({ field }) => !own.some((choice) => choice.field === field)).map(borrowed)];
}

export function parseColumnChoices(
  flags: readonly string[],
  option = "--column",
  own: readonly Field[] = [],
  fields: readonly Field[] = TABLE_FIELDS,
): ColumnChoice[] {
  const choices = flags.map((flag) => {
    const [, key = "", text = ""] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
    const wanted =
      fields.find((one) => plainWord(one.key) === plainWord(key).replace("vapor", "vapour")) ??
      own.find((one) => one.key === key);
    if (!wanted) {
      const keys = fields.map((one) => one.key).filter((one) => !one.startsWith("background"));
      throw usageError(
        `${option} ${quote(flag)} is not FIELD=NAME[:UNIT] or FIELD=#N[:UNIT]. FIELD is one of ${keys.join(", ")}, or an extra that the models read`,
      );
    }
    return { field: wanted.key, text };
  });
  const twice = choices.find((choice, i) => choices.findIndex((other) => other.field === choice.field) < i);
  if (twice) throw usageError(`${option} ${twice.field} is given twice`);
  return choices;
}

export function unitNamed(of: Field, text: string | undefined): Unit | undefined {
  return text === undefined ? of.units[0] : findUnit(of.units, text);
}
