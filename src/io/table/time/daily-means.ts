// Means of a day or a month, which must not pass for readings at the time that they are stamped with.
import { TABLE_FIELDS } from "../columns/fields.js";
import { columnFlag } from "../columns/match.js";
import { plainWord } from "../columns/units.js";
import type { Layout } from "../layout.js";

const TITLE = /\b(daily|monthly)[\s_-]+(\w+\s+)?(averages?|means?|summar)/i;
const MEAN = /avg|average|mean(?![\s_]*sea)/i;
const EXTREMES = [/^(tmin|mintemp|temp(erature)?min)/, /^(tmax|maxtemp|temp(erature)?max)/];
/** Meteostat's daily and monthly tables, and the field of each column that can be read. */
const METEOSTAT = { words: ["tavg", "tmin", "tmax"], fields: { tavg: "temperature", pres: "sea-level-pressure" } };
const MEANS = "its values are means of a day or longer, not readings at their times";

/** For a table whose first rows all have one time of day. `isSeries` tells whether they have several dates. */
export function checkDailyMeans(layout: Layout, isSeries: boolean): { refusal?: string; warning?: string } {
  const { head, names, headerRows, matches } = layout;
  const weather = [...matches.byField.values()].filter(({ field }) => field.isWeather);
  const isMeteostat = METEOSTAT.words.every((word) => head.words.includes(word)) && head.words.includes("pres");
  const isMeant =
    weather.some(({ chosen }) => chosen) && !weather.some((one) => !one.chosen && plainWord(one.name) === "pres");
  if (isMeteostat && !isMeant) {
    const flags = Object.entries(METEOSTAT.fields).flatMap(([word, key]) =>
      TABLE_FIELDS.filter((field) => field.key === key).map((field) =>
        columnFlag(field, names[head.words.indexOf(word)]),
      ),
    );
    return {
      refusal: `these are daily means or monthly ones, as Meteostat writes them, with the pressure at sea level. Order hourly values. To read the means all the same, give ${flags.join(" ")}`,
    };
  }
  const namesSaySo =
    weather.some(({ index }) => headerRows.some((cells) => MEAN.test(cells[index] ?? ""))) ||
    EXTREMES.every((name) => head.words.some((word) => name.test(word)));
  const saysSo = head.lines.some((line) => TITLE.test(line)) || (isSeries && namesSaySo);
  return weather.length > 0 && saysSo
    ? { warning: `${MEANS}, as far as its header shows. Use single readings or hourly values if you can.` }
    : {};
}
