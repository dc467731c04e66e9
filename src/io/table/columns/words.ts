// Reads a sensor's column by the words of its name: the quantity, a unit, a height, and whatever stands around them.
import { type Field, VALUE_FIELDS } from "./fields.js";
import { findUnit, withDegreeSign } from "./units.js";

const anyOf = (words: string): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join("|")})$`);

/** These spoil even a usual name. */
const NOT_THE_READING = anyOf(
  "max(imum)? min(imum)? hi(gh)? low? t?m[xn] indoors? inside internal flags? qc quality std stdev sd tot",
);
/** Another body than the air, another quantity, or a number about the reading. */
const SOMETHING_ELSE = anyOf(`soil ground grass surface skin sea sl msl water lake snow ice road leaf canopy panel board
  box case cabinet enc(l|losure)? logger cpu batt(ery)? int room body heater cell sonic virtual potential apparent feels?
  chill index heat wet wb dew frost globe sky vapou?r deficit sat(uration)? spec(ific)? abs(olute)? mixing density g kg
  sigma dev var err(or)? uncert(ainty)? diff delta change tendency trend gradient anomaly range daily sum offset corr(ected)?
  source code status count forecast model held pred(icted)? background (a)?priori? normal mv volts? cm mm hpa mb`);
const HARMLESS = anyOf(
  "avg mean average smp inst(ant)? value at of to in obs(erved)? measured current met weather set station site",
);
/** Families of probes for the open air, which a model number may follow. */
const PROBE = anyOf("hmp hmt hc wxt ptu ptb hygrovue");
const OPEN_AIR = anyOf("air amb(ient)? out(door|side)?");
const SAYS_AIR = /air|amb|out|ext|dry|hmp|^ta[cfk]?$/;
const SERIAL_NUMBER = /\b(\w{3} )?S\/N:? ?[\d-]+/g;
const [SCREEN_HEIGHT_M, TALLEST_MAST_M, MOST_WORDS] = [2, 10, 12];

/** In lower case, split at changes of case, at digits and at punctuation: "AirTC_2m" gives air, tc, 2 and m. */
export function wordsIn(text: string): string[] {
  const bare = withDegreeSign(text.replace(SERIAL_NUMBER, "")).normalize("NFKD").replace(/\p{M}/gu, "");
  const parted = bare
    .replace(/(in|mm)\W?hg/gi, (_, length) => ` ${length.toLowerCase()}hg `)
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ");
  return parted.toLowerCase().match(/\p{L}+|\d+(\.\d+)?|%/gu) ?? [];
}

/** Whether each header is that of an extreme, a spread, an indoor reading or a flag. */
export function findDecoys(headers: readonly string[]): boolean[] {
  const all = headers.map(wordsIn);
  const joined = new Set(all.map((words) => words.join()));
  return all.map((words, i) => {
    // "in" may also lead to a unit, as in "Pressure in Pa", but then no column has "out" in its place.
    const bare = wordsIn(headers[i].replace(/[([].*/, ""));
    const hasTwin = words.includes("in") && joined.has(words.map((word) => (word === "in" ? "out" : word)).join());
    return bare[0] === "in" || bare.at(-1) === "in" || hasTwin || words.some((word) => NOT_THE_READING.test(word));
  });
}

export const isSomethingElse = (word: string): boolean => SOMETHING_ELSE.test(word);

const isNameOf = (field: Field, text: string): boolean => field.names.includes(text) || !!field.words?.test(text);

/** The longest run of words that passes the test when written as one, and the words that remain. */
function takeRun(words: readonly string[], test: (text: string) => boolean): [string | undefined, string[]] {
  for (let size = words.length; size > 0; size--) {
    for (let at = 0; at + size <= words.length; at++) {
      const text = words.slice(at, at + size).join("");
      if (test(text)) return [text, words.toSpliced(at, size)];
    }
  }
  return [undefined, [...words]];
}

export interface Wording {
  quantity: string;
  unit: string | undefined;
  /** How far from a screen's height the name puts the sensor, if it gives a height. */
  offScreenM: number | undefined;
  saysAir: boolean;
  /** The words that mean nothing here, such as a sensor's prefix or number. */
  unknown: string[];
}

/** Undefined unless the words name the field, and nothing among them speaks against it. */
export function wordingOf(field: Field, all: readonly string[]): Wording | undefined {
  if (all.length > MOST_WORDS) return undefined;
  const at = all.findIndex((word, i) => /^\d/.test(word) && all[i + 1] === "m");
  const heightM = at < 0 ? undefined : Number(all[at]);
  const isProbe = (word: string, i: number): boolean =>
    PROBE.test(word) || (/^\d/.test(word) && PROBE.test(all[i - 1] ?? ""));
  const words = all.filter(
    (word, i) => !(HARMLESS.test(word) || isProbe(word, i) || (at >= 0 && [at, at + 1].includes(i))),
  );
  // A number in a name counts sensors, and is neither a factor nor the unit of a fraction.
  const isUnit = (text: string): boolean => /^\D/.test(text) && !!findUnit(field.units, text);
  // "Bar" and "Pa" are names where they come first.
  const [spelled, bare] = takeRun(words.slice(1), isUnit);
  const gluedUnit = (text: string): string | undefined =>
    [1, 2, 3, 4]
      .map((size) => text.slice(-size))
      .find((end) => isUnit(end) && isNameOf(field, text.slice(0, -end.length)));
  const isName = (text: string): boolean => isNameOf(field, text) || gluedUnit(text) !== undefined;
  const [quantity, rest] = takeRun([...words.slice(0, 1), ...bare], isName);
  if (quantity === undefined || (heightM ?? 0) > TALLEST_MAST_M) return undefined;
  const unknown = rest.filter((word) => !(word.length > 1 && isNameOf(field, word)) && !OPEN_AIR.test(word));
  const speaksAgainst = (word: string, i: number): boolean =>
    isSomethingElse(word) ||
    // A level of pressure or a factor, unless it is the model number of a prefix.
    (/^(\d{3}|\d+\.)/.test(word) && !/^\p{L}{2}/u.test(unknown[i - 1] ?? "")) ||
    (word.length > 1 && VALUE_FIELDS.some((other) => other.isWeather && isNameOf(other, word)));
  if (unknown.some(speaksAgainst)) return undefined;
  return {
    quantity,
    unit: spelled ?? (isNameOf(field, quantity) ? undefined : gluedUnit(quantity)),
    offScreenM: heightM === undefined ? undefined : Math.abs(heightM - SCREEN_HEIGHT_M),
    saysAir: SAYS_AIR.test(quantity) || all.some((word) => PROBE.test(word) || OPEN_AIR.test(word)),
    unknown,
  };
}
