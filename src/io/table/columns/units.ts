import { GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "../../../models/atmosphere/constants.js";
import { RAD_PER_DEG } from "../../../models/atmosphere/geodesy.js";
import { tidied } from "../../text/numbers.js";

/** The native value is `value * scale + offset`. */
export interface Unit {
  name: string;
  scale: number;
  offset: number;
  aboveSeaLevel?: boolean;
  spellings: RegExp;
}

const unit = (name: string, spellings: RegExp, scale = 1, offset = 0): Unit => ({ name, scale, offset, spellings });
const METRE = unit("m", /^(m|met(er|re)s?)$/);
/** Degrees, minutes and seconds: in one cell, or in this column and the next two. */
export const DMS = unit("dms", /^(dms|ddmmss)$/);

/** The first unit of each kind is the native one. */
export const UNITS = {
  delay: [METRE, unit("mm", /^(mm|millimet(er|re)s?)$/, 1e-3), unit("cm", /^(cm|centimet(er|re)s?)$/, 1e-2)],
  height: [
    unit("m", /^(m|met(er|re)s?)(ell|ellipsoidal)?$/),
    { ...unit("m-msl", /^(m|met(er|re)s?)(a?msl|asl|abovesealevel)$/), aboveSeaLevel: true },
    unit("km", /^(km|kilomet(er|re)s?)$/, 1000),
    unit("ft", /^(ft|feet)$/, 0.3048),
    { ...unit("ft-msl", /^(ft|feet)(a?msl|asl|abovesealevel)$/, 0.3048), aboveSeaLevel: true },
    { ...unit("m2/s2", /^m2s2$/, 1 / GRAVITY_M_PER_S2), aboveSeaLevel: true },
  ],
  temperature: [
    unit("C", /^((deg(rees?)?|o)?(c|cel[cs]ius)|centigrade)$/),
    unit("K", /^(deg(rees?)?)?(k|kelvins?)$/, 1, -ZERO_CELSIUS_K),
    unit("F", /^(deg(rees?)?|o)?(f|fah?renheit)$/, 5 / 9, -160 / 9),
    unit("0.1C", /^01(deg)?c$/, 0.1),
  ],
  pressure: [
    unit("hPa", /^(hpa|hectopascals?|mb|mbar|millibars?)$/),
    unit("Pa", /^(pa|pascals?)$/, 0.01),
    unit("kPa", /^(kpa|kilopascals?)$/, 10),
    unit("mmHg", /^(mmhg|torr)$/, 1.33322387415),
    unit("inHg", /^inhg$/, 33.86389),
    unit("bar", /^bar$/, 1000),
    unit("0.1hPa", /^01(hpa|mbar)$/, 0.1),
  ],
  water: [
    unit("mm", /^(mm|millimet(er|re)s?)$/),
    unit("cm", /^(cm|centimet(er|re)s?|gcm2)$/, 10),
    unit("kg/m2", /^(kgm2|kilograms?(per)?squaremet(er|re))$/),
    { ...METRE, scale: 1000 },
  ],
  humidity: [unit("%", /^(%(rh)?|pct|percent)$/), unit("fraction", /^(fraction|1|01)$/, 100)],
  latitude: [unit("deg", /^(dd?|(deg(rees?)?)?(n|north)?)$/), unit("rad", /^rad(ians?)?$/, 1 / RAD_PER_DEG), DMS],
  longitude: [
    unit("deg", /^(dd?|(deg(rees?)?)?(e|east)?)$/),
    unit("degW", /^(deg(rees?)?)?(w|west)$/, -1),
    unit("rad", /^rad(ians?)?$/, 1 / RAD_PER_DEG),
    DMS,
  ],
} satisfies Record<string, Unit[]>;

/** Mends a degree sign that once went through a wrong encoding, as in "TempÂ°C", "(ｰC)" or "T øF". */
export function withDegreeSign(text: string): string {
  return text.replace(/Â°|(?<=[\s([_/])\P{ASCII}{1,4}(?=[CFK](?![\p{L}\p{N}]))/gu, "°");
}

/** Lower case, without marks, blanks or punctuation: "°C" gives "c", and "Wet_Delay" "wetdelay". */
export function plainWord(text: string): string {
  return withDegreeSign(text)
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]/gu, "");
}

export function findUnit(units: readonly Unit[], text: string): Unit | undefined {
  const word = plainWord(`(${text})`);
  return units.find(({ spellings }) => spellings.test(word));
}

/** A converted value is rounded at 1e-12, so that 288.24 K gives the same double as 15.09 °C. */
export function toNative(value: number, { scale, offset }: Pick<Unit, "scale" | "offset">): number {
  if (scale === 1 && offset === 0) return value;
  const native = value * scale + offset;
  return Math.abs(native) < 2000 ? tidied(native) : native;
}

/** A unit as a flag gives it, perhaps after a factor, as in "0.01hPa". */
export function findScaledUnit(units: readonly Unit[], text: string): Unit | undefined {
  const [, factor, name = ""] = /^(\d*\.?\d+(?:e[-+]?\d+)?)[ *]?([\p{L}%°].*)$/iu.exec(text) ?? [];
  const base = Number(factor) > 0 && Number.isFinite(Number(factor)) ? findUnit(units, name) : undefined;
  if (!base) return findUnit(units, text);
  return { ...base, name: `${Number(factor)}${base.name}`, scale: Number(factor) * base.scale };
}
