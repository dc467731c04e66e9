// The met_ files of GAMIT's sh_metutil. They give a station's height, but not its latitude and longitude.

import { ZERO_CELSIUS_K } from "../../models/atmosphere/constants.js";
import { addPosition } from "../../observations/positions.js";
import { UNKNOWN_SITE } from "../../observations/table.js";
import { fullYear, timeOfDayOfYear, timeOfParts } from "../../support/calendar.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import { type Format, firstDataLine } from "../format.js";
import { eachLine } from "../text/lines.js";
import { tidied } from "../text/numbers.js";

/** GPS time starts in 1980, so two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 80;
const TITLE = /^\W*Estimated atmospheric values for\s+(\S+?)\.?\s+Height estimate:?\s*(-?[\d.]+)?/i;
/** Up to the temperature; the oldest files stop before the pressure. */
const FIELDS = { least: 10, weather: 12 };

export const gamitMet: Format = {
  label: "GAMIT's met_",
  streams: true,
  recognises: (head) => TITLE.test(firstDataLine(head, "").replace(/\s+/g, " ")),
  async read(source) {
    const rows = new BatchBuilder(source, ["ztdM", "producerZwdM", "pressureHpa", "temperatureC"]);
    let [station, width, perMetre] = [0, 0, 1000];
    const sigmasM: number[] = [];
    let namesSensor = true;
    await eachLine(source, (line) => {
      if (line.split() === 0) return;
      const text = line.text().trim().replace(/\s+/g, " ");
      const [, name, height] = TITLE.exec(text) ?? [];
      if (name) {
        [station, width] = [rows.station(name.toUpperCase()), 0];
        const heightM = Number(height) || Number.NaN;
        addPosition(rows.stations[station], { ...UNKNOWN_SITE, heightM, origin: source.place(line.number) });
      }
      if (/Input files/i.test(text)) namesSensor &&= /\.\d\dm\b|_MM\.rnx/i.test(text);
      if (/Total Zen/i.test(text)) perMetre = /Sig PW \(m\)/i.test(text) ? 1 : 1000;
      if (text.startsWith("*")) return;
      width ||= Math.max(line.count, FIELDS.least);
      line.requireFields(width, "this met_ file");
      const [year, day, hour, minute, second, total, wet, sigma, , , pressureHpa, temperatureK] = line.values();
      const timeMs = timeOfDayOfYear(fullYear(year, PIVOT_YEAR), day) + timeOfParts([1970, 1, 1, hour, minute, second]);
      const weather = width >= FIELDS.weather &&
        pressureHpa > 0 && { pressureHpa, temperatureC: tidied(temperatureK - ZERO_CELSIUS_K) };
      rows.add(station, line.checkedTime(timeMs), {
        ztdM: tidied(total / perMetre),
        producerZwdM: tidied(wet / perMetre),
        ...weather,
      });
      sigmasM.push(sigma / perMetre);
    });
    const batch = judgeByErrors(rows.finishFilled(), sigmasM);
    const doubt =
      "A met_ file of GAMIT names no RINEX met file among its inputs, so its pressure and temperature may be a model's. Measured ones can be joined with --met.";
    return { format: "gamit-met", batch, warnings: namesSensor || !batch.columns.pressureHpa ? [] : [doubt] };
  },
};
