// The time-dependent parameters of GipsyX: seconds since J2000, nominal value, estimate, sigma and name.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { addPosition } from "../../observations/positions.js";
import { J2000_MS } from "../../support/calendar.js";
import { BatchBuilder } from "../batch-builder.js";
import { judgeByErrors } from "../delay-errors.js";
import { type Format, firstDataLine } from "../format.js";
import { eachLine } from "../text/lines.js";
import { tidied } from "../text/numbers.js";

const ROW = /^(-?[\d.]+(e[-+]?\d+)?\s+){4}(\.Station\.|\.Satellite\.|Source\.ID)/i;
const PARAMETER = /^\.Station\.([^.]+)\.(?:Trop\.(WetZ|DryZ)|State\.Pos\.([XYZ]))$/i;

interface Parameters {
  /** By time. */
  wetz: Map<number, { wetM: number; sigmaM: number }>;
  dryz: Map<number, number>;
  xyz: number[];
}

export const gipsyxTdp: Format = {
  label: "GipsyX's .tdp",
  streams: true,
  recognises: (head) => ROW.test(firstDataLine(head, "#")),
  async read(source) {
    const stations = new Map<string, Parameters>();
    await eachLine(source, (line) => {
      if (!line.splitData("#")) return;
      if (line.count < 5) line.requireFields(5, "a .tdp file");
      const [, name, delay, axis] = PARAMETER.exec(line.field(4)) ?? [];
      if (!name) return;
      const own: Parameters = stations.get(name) ?? { wetz: new Map(), dryz: new Map(), xyz: [] };
      stations.set(name, own);
      const [seconds, nominal, value, sigma] = [0, 1, 2, 3].map((field) =>
        line.value(field, `value in field ${field + 1}`),
      );
      const timeMs = line.checkedTime(J2000_MS + Math.round(1000 * seconds));
      if (axis) own.xyz["XYZ".indexOf(axis.toUpperCase())] = value;
      else if (/dry/i.test(delay)) own.dryz.set(timeMs, value);
      else own.wetz.set(timeMs, { wetM: sigma > 0 || value !== nominal ? value : Number.NaN, sigmaM: sigma });
    });

    const rows = new BatchBuilder(source, ["ztdM", "producerZwdM", "poorDelay"]);
    const sigmasM: number[] = [];
    const warnings: string[] = [];
    for (const [name, { wetz, dryz, xyz }] of stations) {
      const station = rows.station(name);
      const site = siteOfXyz(xyz[0], xyz[1], xyz[2]);
      if (site) addPosition(rows.stations[station], { ...site, origin: { name: source.name } });
      // A dry delay that is constant may be given once.
      const [first = Number.NaN, ...others] = new Set(dryz.values());
      const constantM = others.length === 0 ? first : Number.NaN;
      const poorDelay = dryz.size === 0 ? dropCode("producer-doubts", "delay") : Number.NaN;
      for (const [timeMs, { wetM, sigmaM }] of wetz) {
        sigmasM.push(sigmaM);
        rows.add(station, timeMs, {
          ztdM: tidied((dryz.get(timeMs) ?? constantM) + wetM),
          producerZwdM: wetM,
          poorDelay,
        });
      }
      if (wetz.size > 0 && dryz.size === 0) {
        warnings.push(
          `${source.name} has no DryZ for ${name}, and so no total. Its WetZ holds the nominal dry delay's error, which can be centimetres, and counts as poor. Have GipsyX write DryZ too.`,
        );
      }
    }
    return { format: "gipsyx-tdp", batch: judgeByErrors(rows.finish(), sigmasM), warnings };
  },
};
